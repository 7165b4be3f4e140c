"""Find each material's kind (`kinds`), its strength grade (`grades`) and from those its properties (`properties`)."""
