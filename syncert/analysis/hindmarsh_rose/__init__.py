"""Floating-point figures of Hindmarsh–Rose neurons: matrix measures, Lyapunov exponents, firing patterns."""
