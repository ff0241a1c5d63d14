"""Checking the workflow's config against its schema, in words that say what to correct."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import jsonschema
import yaml

from covdyn._errors import InputError, check_choice
from covdyn.models.registry import MODELS


def check_config(config: dict[str, Any], schema: Path) -> None:
    rules = yaml.load(schema.read_text("utf-8"), getattr(yaml, "CSafeLoader", yaml.SafeLoader))
    # The schema's other names of models are aliases of this one.
    rules["properties"]["comparison"]["properties"]["models"]["items"]["enum"] = list(MODELS)
    faults = jsonschema.Draft202012Validator(rules).iter_errors(config)
    # A mistyped key also leaves a required one missing; name the cause.
    fault = min(faults, key=lambda fault: fault.validator == "required", default=None)
    if fault is None:
        return
    place = ".".join(map(str, fault.absolute_path))
    what = f"config key under {place}:" if place else "config key"
    if fault.validator == "additionalProperties":
        for key in fault.instance:
            check_choice(what, key, fault.schema.get("properties", {}))
    if list(fault.absolute_schema_path)[-2:] == ["propertyNames", "enum"]:
        check_choice(what, fault.instance, fault.validator_value)
    if fault.validator == "enum":
        check_choice(f"value of {place}:", fault.instance, list(map(str, fault.validator_value)))
    raise InputError(f"in the config, {place or 'at the top'}: {fault.message}")
