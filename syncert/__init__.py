"""Machine-checked proofs that a neural network's activity synchronizes."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from syncert.version import VERSION as __version__  # noqa: N811

if TYPE_CHECKING:
    from syncert.analysis.hindmarsh_rose.exponents import lyapunov_exponent as lyapunov_exponent
    from syncert.analysis.hindmarsh_rose.exponents import master_stability as master_stability
    from syncert.analysis.hindmarsh_rose.exponents import stability_threshold as stability_threshold
    from syncert.analysis.hindmarsh_rose.measures import density as density
    from syncert.analysis.hindmarsh_rose.measures import h_alpha as h_alpha
    from syncert.analysis.hindmarsh_rose.measures import lambda_2 as lambda_2
    from syncert.analysis.hindmarsh_rose.measures import local_threshold as local_threshold
    from syncert.analysis.hindmarsh_rose.measures import matrix_measure as matrix_measure
    from syncert.analysis.hindmarsh_rose.measures import peak_growth as peak_growth
    from syncert.analysis.hindmarsh_rose.measures import turning_point as turning_point
    from syncert.analysis.propofol_field.spectra import band_power as band_power
    from syncert.analysis.propofol_field.spectra import dose_response as dose_response
    from syncert.analysis.propofol_field.spectra import eeg_spectrum as eeg_spectrum
    from syncert.analysis.propofol_field.spectra import lfp_spectrum as lfp_spectrum
    from syncert.claims.certificate import Certificate as Certificate
    from syncert.claims.conclusion import Property as Property
    from syncert.claims.finding import Status as Status
    from syncert.errors import InputError as InputError
    from syncert.errors import SyncertError as SyncertError
    from syncert.models import Model as Model
    from syncert.models.burst_suppression import BurstSuppressionModel as BurstSuppressionModel
    from syncert.models.hindmarsh_rose import HindmarshRoseModel as HindmarshRoseModel
    from syncert.models.hindmarsh_rose import Neuron as Neuron
    from syncert.models.mean_field import HillCurve as HillCurve
    from syncert.models.mean_field import MeanFieldModel as MeanFieldModel
    from syncert.models.propofol_field import PropofolFieldModel as PropofolFieldModel
    from syncert.models.rate import RateModel as RateModel
    from syncert.models.stochastic_mean_field import StochasticMeanFieldModel as StochasticMeanFieldModel
    from syncert.network import Network as Network
    from syncert.network.topologies import all_to_all as all_to_all
    from syncert.network.topologies import newman_watts as newman_watts
    from syncert.network.topologies import ring as ring
    from syncert.network.topologies import ring_lambda_2 as ring_lambda_2
    from syncert.readers import load as load
    from syncert.readers.model_file import load_model as load_model
    from syncert.render.export import write_network as write_network
    from syncert.render.html import write_report as write_report
    from syncert.simulation.contract import Evidence as Evidence
    from syncert.simulation.contract import Outcome as Outcome
    from syncert.simulation.contract import Trajectory as Trajectory
    from syncert.simulation.hindmarsh_rose.transverse import transverse_exponent as transverse_exponent
    from syncert.workflows.batch import Batch as Batch
    from syncert.workflows.batch import batch as batch
    from syncert.workflows.batch import merge as merge
    from syncert.workflows.check import CheckReport as CheckReport
    from syncert.workflows.check import check as check
    from syncert.workflows.claim_result import ClaimResult as ClaimResult
    from syncert.workflows.explain import Explanation as Explanation
    from syncert.workflows.explain import explain as explain
    from syncert.workflows.own_matrices import check_matrices as check_matrices
    from syncert.workflows.result import Result as Result
    from syncert.workflows.simulate import simulate as simulate
    from syncert.workflows.sweep import Sweep as Sweep
    from syncert.workflows.sweep import sweep as sweep
    from syncert.workflows.verify import verify as verify

# Each name is imported on first use, so that nobody waits for what they do not call.
_HOMES = {
    "Batch": "workflows.batch",
    "BurstSuppressionModel": "models.burst_suppression",
    "Certificate": "claims.certificate",
    "CheckReport": "workflows.check",
    "ClaimResult": "workflows.claim_result",
    "Evidence": "simulation.contract",
    "Explanation": "workflows.explain",
    "HillCurve": "models.mean_field",
    "HindmarshRoseModel": "models.hindmarsh_rose",
    "InputError": "errors",
    "MeanFieldModel": "models.mean_field",
    "Model": "models",
    "Network": "network",
    "Neuron": "models.hindmarsh_rose",
    "Outcome": "simulation.contract",
    "Property": "claims.conclusion",
    "PropofolFieldModel": "models.propofol_field",
    "RateModel": "models.rate",
    "Result": "workflows.result",
    "Status": "claims.finding",
    "StochasticMeanFieldModel": "models.stochastic_mean_field",
    "Sweep": "workflows.sweep",
    "SyncertError": "errors",
    "Trajectory": "simulation.contract",
    "all_to_all": "network.topologies",
    "band_power": "analysis.propofol_field.spectra",
    "batch": "workflows.batch",
    "check": "workflows.check",
    "check_matrices": "workflows.own_matrices",
    "density": "analysis.hindmarsh_rose.measures",
    "dose_response": "analysis.propofol_field.spectra",
    "eeg_spectrum": "analysis.propofol_field.spectra",
    "explain": "workflows.explain",
    "h_alpha": "analysis.hindmarsh_rose.measures",
    "lambda_2": "analysis.hindmarsh_rose.measures",
    "lfp_spectrum": "analysis.propofol_field.spectra",
    "load": "readers",
    "load_model": "readers.model_file",
    "local_threshold": "analysis.hindmarsh_rose.measures",
    "lyapunov_exponent": "analysis.hindmarsh_rose.exponents",
    "master_stability": "analysis.hindmarsh_rose.exponents",
    "matrix_measure": "analysis.hindmarsh_rose.measures",
    "merge": "workflows.batch",
    "newman_watts": "network.topologies",
    "peak_growth": "analysis.hindmarsh_rose.measures",
    "ring": "network.topologies",
    "ring_lambda_2": "network.topologies",
    "simulate": "workflows.simulate",
    "stability_threshold": "analysis.hindmarsh_rose.exponents",
    "sweep": "workflows.sweep",
    "transverse_exponent": "simulation.hindmarsh_rose.transverse",
    "turning_point": "analysis.hindmarsh_rose.measures",
    "verify": "workflows.verify",
    "write_network": "render.export",
    "write_report": "render.html",
}

__all__ = ["__version__", *_HOMES]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    value = globals()[name] = getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    return value


def __dir__() -> list[str]:
    return sorted(__all__)
