"""Everything that the library raises."""


class SyncertError(Exception):
    """The base of all of syncert's errors.

    >>> issubclass(syncert.InputError, syncert.SyncertError)
    True
    """


class InputError(SyncertError, ValueError):
    """Bad input or usage. The message names the place, the cause and the remedy.

    `key` is a setting that would mend it, for the command line to name its flag.

    >>> syncert.load_model("example:hou-6cell", {"dose": -1})
    Traceback (most recent call last):
    syncert.errors.InputError: example:hou-6cell: dynamics.dose is -1, but should be greater than 0
    """

    def __init__(self, *message: object, key: str | None = None) -> None:
        super().__init__(*message)
        self.key = key


class NoCertificate(InputError):
    """A file that was given as a certificate is something else."""


class UnsafeArithmetic(SyncertError):
    """The processor does not round as the checker's bounds assume."""


class ProofError(SyncertError):
    """A proof object is malformed, or does not prove what it says."""


class Contradiction(SyncertError):
    """A property is both certified and refuted, which only a fault in syncert can bring about."""


class Undecided(SyncertError):
    """No verdict can be reached. `cause` is one word for programs; the message is for people."""

    def __init__(self, reason: str, cause: str = "boundary") -> None:
        super().__init__(reason, cause)
        self.cause = cause

    def __str__(self) -> str:
        return str(self.args[0])


class AbsentError(SyncertError, KeyError):
    """A result has no such claim or matrix. The message says why."""

    def __str__(self) -> str:
        return str(self.args[0])
