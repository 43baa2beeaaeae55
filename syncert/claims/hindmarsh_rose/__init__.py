"""The claims about Hindmarsh–Rose networks. The equations are in `syncert.models.hindmarsh_rose`.

Symbols that all of them share:

    k, κ, A    the common row sum of the synapses C; κ = k·g_s; A = C/k
    γ          σ·abs(λ₂), where λ₂ is the second largest eigenvalue of the gap junctions G
    Π          I − 11ᵀ/n, which subtracts the mean
    α₋, α₊     the least and greatest of uᵀAu over unit vectors u ⊥ 1
    ρ          the spectral norm of ΠA
    K          1 + λ·|v − θ|/4
    f'(x)      2ax − 3x²
"""

from syncert.claims.hindmarsh_rose.bounded import BOUNDED
from syncert.claims.hindmarsh_rose.global_sync import GLOBAL
from syncert.claims.hindmarsh_rose.local_sync import LOCAL
from syncert.claims.hindmarsh_rose.rest import REST
from syncert.claims.hindmarsh_rose.thesis import JHOU_4, JHOU_5

CLAIMS = (BOUNDED, GLOBAL, LOCAL, REST, JHOU_4, JHOU_5)
