"""Materials, files and loads as they stand in `result.json`."""

from typing import Any

from planefatigue.model.loads.sequence import Loads
from planefatigue.model.loads.service import Requirements
from planefatigue.model.material import Material
from planefatigue.model.provenance import Provenance


def material_record(material: Material) -> dict[str, Any]:
    """Describe a material with the keys of a material file."""
    return material.model_dump(by_alias=True, exclude_none=True)


def files_record(provenance: Provenance) -> dict[str, Any]:
    """List the files that were read, and what was found in them."""
    return {
        "files": [{"path": path, "sha256": digest} for path, digest in provenance.files],
        "read": provenance.notes,
    }


def loads_record(loads: Loads) -> dict[str, Any]:
    """Identify the loads by their settings and digest. The history may be too long to include."""
    return loads.model_dump(include={*Requirements.model_fields, "cases"}) | {
        "method": loads.method,
        **({"ultimate_factors": loads.ultimate_factors} if loads.ultimate_factors else {}),
        "limit": loads.limit and loads_record(loads.limit),
        "states": len(loads.history),
        "history_sha256": loads.digest,
        **files_record(loads.provenance),
    }
