"""Table 2's powers again, with A2 = 3 lambda I.

Of the designs in `power_designs_experiment`, this one is nearest the four printed powers tried
there. Here it meets all 80.
"""

from covdyn.studies.matrix_f import designs
from covdyn.studies.matrix_f.tests_experiment import replicate

__all__ = ["DESIGNS", "replicate"]

DESIGNS = designs.with_second_lag(multiple=3)
