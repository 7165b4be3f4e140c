"""ACI 318, concrete structures: cracked stiffness, and the limit on the stability index Q."""

from ifc2tall.codes.criteria import Cracking, Limit

ULTIMATE = Cracking(beams=0.35, columns=0.7, walls=0.7, slabs=0.25, clause="ACI 318 6.6.3.1.1")
SERVICE = Cracking(beams=0.49, columns=0.98, walls=0.98, slabs=0.35, clause="ACI 318 6.6.3.2.2")  # 1.4 times those

# Second-order moments may be 1.4 times the first-order ones, and 1/(1 − Q) is that ratio.
STABILITY_INDEX = Limit(1 - 1 / 1.4, "ACI 318 6.6.4.4, 6.2.5.3", first_order=0.05)
