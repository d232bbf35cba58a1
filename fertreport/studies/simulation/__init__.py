"""The made-up demo survey, and the papers' simulation studies."""
