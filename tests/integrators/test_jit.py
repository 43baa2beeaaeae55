import errno

from numba.core.caching import IndexDataCacheFile

from syncert.integrators.jit import compiled


def test_a_full_disk_under_the_cache_only_costs_the_caching(monkeypatch):
    attempts = []

    def full_disk(*given):
        attempts.append(given)
        raise OSError(errno.ENOSPC, "No space left on device")

    def double(x):
        return 2 * x

    monkeypatch.setattr(IndexDataCacheFile, "save", full_disk)
    assert compiled(double)(3) == 6
    assert attempts
