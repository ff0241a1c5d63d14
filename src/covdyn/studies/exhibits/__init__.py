"""Tables, figures, the scorecard and the reference copy."""
