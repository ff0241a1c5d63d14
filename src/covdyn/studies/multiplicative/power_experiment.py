"""The same tests where Sigma moves a little, or B falls at half time."""

from covdyn.studies.multiplicative.designs import Design
from covdyn.studies.multiplicative.size_experiment import replicate as replicate

DESIGNS = {
    "moving by a quarter": Design(variation=0.25),
    "moving by half": Design(variation=0.5),
    "B falls by 0.05": Design(fall=0.05),
    "B falls by 0.15": Design(fall=0.15),
}
