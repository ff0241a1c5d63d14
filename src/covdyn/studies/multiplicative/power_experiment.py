"""The same tests where Sigma moves a little, or B falls at half time."""

from covdyn.studies.multiplicative.designs import Design
from covdyn.studies.multiplicative.size_experiment import replicate as replicate

DESIGNS = {
    "moving by a tenth": Design(variation=0.1),
    "moving by a quarter": Design(variation=0.25),
    "B falls by 0.05": Design(fall=0.05),
    "B falls by 0.15": Design(fall=0.15),
}
