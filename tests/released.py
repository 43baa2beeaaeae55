"""What a run of `verify --json` answers, in the form that fixtures/release-0.1.json records."""

_NAMED_BY_USERS = {"intervals"}


def keys(value, place=""):
    """The dotted path of every key in a JSON document."""
    if isinstance(value, list):
        return {key for item in value for key in keys(item, place)}
    if not isinstance(value, dict) or place.rpartition(".")[2] in _NAMED_BY_USERS:
        return set()
    paths = {f"{place}.{key}".lstrip("."): item for key, item in value.items()}
    return set(paths) | {key for path, item in paths.items() for key in keys(item, path)}


def answer(code, document):
    claims = {
        claim["id"]: {name: claim[name] for name in ("status", "property", "gain", "rate")}
        | {"keys": sorted(keys(claim))}
        for claim in document.get("claims", [])
    }
    rest = {key: value for key, value in document.items() if key != "claims"}
    return {"exit": code, "verdict": document.get("verdict"), "claims": claims, "keys": sorted(keys(rest))}
