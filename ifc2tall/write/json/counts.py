from ifc2tall.write.counts import counts

__all__ = ["counts"]
