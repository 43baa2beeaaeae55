"""The class of each kind of model, imported on first use."""

from syncert.kinds import kind_named
from syncert.models.model import Model


def model_class(kind: object) -> type[Model]:
    match kind_named(kind):
        case "rate":
            from syncert.models.rate import RateModel

            return RateModel
        case "hindmarsh-rose":
            from syncert.models.hindmarsh_rose import HindmarshRoseModel

            return HindmarshRoseModel
        case "mean-field":
            from syncert.models.mean_field import MeanFieldModel

            return MeanFieldModel
        case "stochastic-mean-field":
            from syncert.models.stochastic_mean_field import StochasticMeanFieldModel

            return StochasticMeanFieldModel
        case "propofol-field":
            from syncert.models.propofol_field import PropofolFieldModel

            return PropofolFieldModel
        case "burst-suppression":
            from syncert.models.burst_suppression import BurstSuppressionModel

            return BurstSuppressionModel
