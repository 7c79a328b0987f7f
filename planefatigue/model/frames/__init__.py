"""A whole frame: what its Nastran model gives, and its bays with the parts that the user adds."""
