"""Current fertility: ASFR, TFR, GFR, GRR and NRR, with their sampling bias and error."""
