"""Time to first conception: the beta-geometric model of fecundability."""
