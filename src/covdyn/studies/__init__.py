"""What the workflow's rules call: data, simulations, tables, figures and the scorecard."""
