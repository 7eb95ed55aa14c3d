"""The schema that every record keeps."""
import functools
import json
from pathlib import Path

import jsonschema


@functools.cache
def validator():
    schema = json.loads((Path(__file__).parents[2] / "docs/record.schema.json").read_text())
    jsonschema.Draft202012Validator.check_schema(schema)
    return jsonschema.Draft202012Validator(schema)


def assert_valid(record):
    validator().validate(record)
