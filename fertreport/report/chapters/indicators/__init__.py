"""The shares and means that an office declares in its study file."""
