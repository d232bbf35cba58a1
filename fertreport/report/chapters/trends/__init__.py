"""The chapter on trends."""
