// An office's own typst/house.typ is read here, after the rules above, and may change them.
