"""What a model was read from, which no output may replace."""

from syncert.models import Model


def files_read(model: Model) -> list[str]:
    connectomes = model.network.provenance.files if model.network else ()
    return [name for name in (model.source, *connectomes) if name]
