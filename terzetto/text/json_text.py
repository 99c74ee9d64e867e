"""JSON for what may hold very long integers, which `json` refuses or takes minutes over."""

import json
from typing import cast

from common.host.integers import format_integer


def json_text(value: object) -> str:
    try:
        return json.dumps(value)
    except ValueError:
        if isinstance(value, dict):
            pairs = (f"{json_text(key)}: {json_text(value[key])}" for key in value)
            return f"{{{', '.join(pairs)}}}"
        if isinstance(value, (list, tuple)):
            return f"[{', '.join(map(json_text, value))}]"
        return format_integer(cast(int, value))
