"""The compiled kernel gives the same integers as its twin in Python."""

import os
import shutil
import signal
import subprocess
import sys
from random import Random

import numpy
import pytest
from gmpy2 import mpz

from sage_dfinite import numerical_kernel
from sage_dfinite.numerics import kernel
from sage_dfinite.numerics.series import trees
from sage_dfinite.numerics.series.batches import take
from sage_dfinite.numerics.series.recurrences import Recurrence
from sage_dfinite.numerics.series.splitting import leap
from sage_dfinite.numerics.series.summation import Strand, Sums
from tests.numerics.samples import i, operator, x

needs_kernel = pytest.mark.skipif(kernel.compiled is None, reason="the kernel is not in use")


def integer(random, bits):
    return mpz(random.getrandbits(random.choice([1, bits, bits])) * random.choice([-1, 1]))


def random_strands(seed):
    """A recurrence with gaps, strands with logarithms, and the moments to keep."""
    random = Random(seed)
    order, parts, stride = random.randint(1, 5), random.randint(1, 2), random.randint(1, 3)
    bits, length = random.choice([5, 63, 64, 200]), stride * random.randint(0, 6)
    coefficients = numpy.full((order + 1, parts, length + 1), mpz(0), dtype=object)
    for k, part, j in numpy.ndindex(coefficients.shape):
        if not j % stride and (random.random() < 0.8 or not j):
            coefficients[k, part, j] = integer(random, bits)
    coefficients[-1, :, 0] = [mpz(1) << bits, mpz(0)][:parts]
    recurrence = Recurrence(coefficients, True)
    sums, keeps_terms = Sums(random.randint(1, order), random.randint(1, 2)), random.random() < 0.3
    strands = [Strand(recurrence, {(0, 0): (1, 0)}, sums.size, keeps_terms) for _ in range(3)]
    size = random.choice([10, 130, 3000])
    for strand in strands:
        depth = random.randint(1, 3)
        for _ in range(strand.span):
            strand.append([[integer(random, size) for _ in range(2)] for _ in range(depth)])
        strand.forget()
    return random, recurrence, strands, sums


def state_after(work, seed):
    random, recurrence, strands, sums = random_strands(seed)
    n = random.choice([30, 1001, 2**33])
    for _ in range(2):
        n += recurrence.stride * work(recurrence, strands, n, random.randint(1, 70), sums)
    return [(strand.terms, strand.moments) for strand in strands]


@needs_kernel
@pytest.mark.parametrize("seed", range(150))
def test_terms(seed, monkeypatch):
    compiled = state_after(take, seed)
    monkeypatch.setattr(kernel, "compiled", None)
    assert compiled == state_after(take, seed)


@needs_kernel
@pytest.mark.parametrize("seed", range(150, 210))
def test_stretches(seed, monkeypatch):
    def jump(recurrence, strands, n, count, sums):
        for strand in strands:
            strand.keeps_terms = False
            strand.forget()
        return leap(recurrence, strands, n, count * (1 + 6 * (strands[0].span < 3)), sums)

    monkeypatch.setenv("SAGE_DFINITE_THREADS", str(1 + seed % 4))
    monkeypatch.setattr(trees, "_LEAST_WORK", 1)
    compiled = state_after(jump, seed)
    monkeypatch.setattr(kernel, "compiled", None)
    assert compiled == state_after(jump, seed)


@needs_kernel
@pytest.mark.parametrize("seed", range(40))
def test_products_of_long_integers(seed, monkeypatch):
    """All digits at their largest, with equal signs, bring the transforms nearest to overflow."""
    random = Random(seed)
    bits = int(2 ** random.uniform(9, 16)) if seed else 88 * 2**11
    shape = (1, 1, 4, 4) if not seed else (random.randint(1, 2), random.randint(1, 2), 5, 5)
    left, right = numpy.empty((2, *shape), dtype=object)
    for index in numpy.ndindex(shape):
        if seed % 4:
            left[index], right[index] = (
                integer(random, bits),
                integer(random, bits * (seed % 3 + 1)),
            )
        else:
            left[index], right[index] = mpz(2**bits - 1), (-1) ** index[-1] * mpz(2**bits - 1)
    compiled = trees.matrix_product(left, right)
    monkeypatch.setattr(kernel, "compiled", None)
    assert compiled.tolist() == trees.matrix_product(left, right).tolist()


@pytest.mark.parametrize("path", [[0, 3 + 2 * i], [3, i, 0], [1 + i, 2]])
def test_threads_change_no_ball(path, monkeypatch):
    L, results = operator(1, x + 1, x * (x**2 + 4) * (x + 1)), []
    for threads in "13":
        monkeypatch.setenv("SAGE_DFINITE_THREADS", threads)
        results.append(L.numerical_transition_matrix(path, digits=800).list())
    assert all(a.identical(b) for a, b in zip(*results, strict=True))


def test_the_kernel_is_in_use_where_it_can_be():
    if os.environ.get("SAGE_DFINITE_KERNEL") == "python":
        assert numerical_kernel() == "python"
    elif shutil.which("cc") and "MAKELEVEL" in os.environ:
        assert numerical_kernel() == "compiled"
    else:
        pytest.skip("nothing has built the kernel")


def test_ctrl_c():
    program = """
from sage_dfinite import differential_operator
L = differential_operator("(x^9 + x + 3) y''' + x y' + y = 0")
first = L.numerical_solution([1, 0, 0], [0, 5])
try:
    print(flush=True)
    L.numerical_solution([1, 0, 0], [0, 5], digits=10**6)
except KeyboardInterrupt:
    print(first.overlaps(L.numerical_solution([1, 0, 0], [0, 5], digits=50)))
"""
    with subprocess.Popen([sys.executable, "-c", program], stdout=subprocess.PIPE) as child:
        child.stdout.readline()
        with pytest.raises(subprocess.TimeoutExpired):
            child.wait(1)
        child.send_signal(signal.SIGINT)
        assert child.stdout.read() == b"True\n"
