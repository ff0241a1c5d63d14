"""The models of a rolling evaluation: from names, classes or functions to one way of building."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from covdyn._dataset import Dataset, Needs
from covdyn._errors import InputError, check_choice
from covdyn.models.base import handed_to

Models: TypeAlias = str | Iterable[str] | Mapping[str, str | Callable[[Any], Any]] | None


@dataclass(frozen=True, slots=True)
class Candidate:
    """`model` is a class or a function of the window. If `preset` is given, it is a class of the
    registry, and is built with the defaults that suit the data. `declared` is false where only a
    try can show what the model needs."""

    model: Any
    needs: Needs = Needs.MATRICES
    declared: bool = True
    about: str = "your own model"
    preset: Mapping[str, Any] | None = field(default=None)
    most_assets: float = math.inf

    def build(self, window: Dataset, needs: Needs) -> Any:
        if self.preset is not None:
            return self.model.from_data(window, rolling=True, **self.preset)
        return self.model(handed_to(getattr(self.model, "func", self.model), window.to_fit(needs)))

    def unsuited(self, window: Dataset, named: bool = False) -> str:
        """Why a comparison leaves this model out, or nothing if it does not.

        One that the user `named` runs at any size.
        """
        if (lack := window.lack(self.needs)) or named or window.n <= self.most_assets:
            return lack
        return f"it does not suit more than {self.most_assets} assets (name it to run it)"


def candidates(models: Models) -> dict[str, Candidate]:
    """By default, every model of the registry."""
    if models is None:
        from covdyn.models.registry import MODELS

        models = list(MODELS)
    names = [models] if isinstance(models, str) else models
    if not isinstance(names, Iterable) or not (names := list(names)):
        raise InputError("models must list at least one name, or be {name: model class}")
    if isinstance(models, Mapping):
        return {str(name): candidate(model) for name, model in models.items()}
    if any(map(callable, names)):
        raise InputError("a model class needs a name: pass models as {name: model class}")
    return {name: candidate(name) for name in names}


def candidate(model: Any) -> Candidate:
    if callable(model):
        needs = getattr(getattr(model, "func", model), "needs", None)
        return (
            Candidate(model, needs)
            if isinstance(needs, Needs)
            else Candidate(model, declared=False)
        )
    # Imported only now, or a new entry would rebuild the studies that name their models by class.
    from covdyn.models.registry import MODELS

    check_choice("model", model, MODELS)
    entry = MODELS[model]
    kind = entry.load()
    return Candidate(kind, kind.needs, True, entry.about, dict(entry.preset), entry.most_assets)
