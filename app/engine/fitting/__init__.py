"""Events on a gather, the moveout laws fitted to them, and the anisotropy that they reveal."""
