"""The categories of the standard questions, in the order in which tables print them."""

MARITAL_STATUSES = ("never_married", "married", "living_together", "divorced", "separated", "widowed")
# "missing" is a woman who was asked and gave no usable answer. DHS keeps her in these two tables.
WISHES = ("soon", "later", "unsure_when", "undecided", "no_more", "sterilised", "infecund", "missing")
WANTED = ("then", "later", "not_at_all", "missing")
