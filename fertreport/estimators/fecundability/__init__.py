"""The beta-geometric model of waits to first conception (Maheshwari)."""
