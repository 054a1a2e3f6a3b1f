/* The values of a recurrence's polynomials at successive indices, by finite differences. */

#include "integers.h"

typedef struct {
    long order, parts, used, stride, depth;
    const long *offsets;
    /* [k][d][part][m]: the k-th difference of [S^d] Q_j(n - j + S), with -Q_0 for Q_0. */
    integer *differences;
} recurrence;

static inline long value_count(const recurrence *r) { return r->depth * r->parts * r->used; }

static inline long difference_count(const recurrence *r) { return (r->order + 1) * value_count(r); }

static inline integer *value_at(const recurrence *r, long d, long part, long m)
{
    return r->differences + (d * r->parts + part) * r->used + m;
}

/* Start at index n, from the coefficients [k][part][m] of the Q_j. */
static void start_values(recurrence *r, const integer *coefficients, long n, integer *spare)
{
    long size = value_count(r), lanes = r->parts * r->used;
    for (long point = 0; point <= r->order; point++)
        for (long lane = 0; lane < lanes; lane++) {
            long m = lane % r->used, index = n + point * r->stride - r->offsets[m];
            integer *taylor = r->differences + point * size + lane;
            for (long k = r->order; k >= 0; k--)
                for (long d = r->depth - 1; d >= 0; d--) {
                    gmp.mul_si(spare, taylor + d * lanes, index);
                    gmp.add(taylor + d * lanes, spare,
                            d ? taylor + (d - 1) * lanes : coefficients + k * lanes + lane);
                }
            for (long d = 0; !m && d < r->depth; d++)
                taylor[d * lanes].size *= -1;
        }
    for (long k = 1; k <= r->order; k++)
        for (long at = difference_count(r) - 1; at >= k * size; at--)
            gmp.sub(r->differences + at, r->differences + at, r->differences + at - size);
}

static void next_values(recurrence *r)
{
    long size = value_count(r);
    for (integer *at = r->differences; at < r->differences + r->order * size; at++)
        if (at[size].size)
            gmp.add(at, at, at + size);
}

/* The binomial coefficients C(n, k) for k < rows, and those at n + stride from them. */
static void start_weights(integer *weights, long rows, long n)
{
    for (long k = 0; k < rows; k++)
        gmp.bin_uiui(weights + k, n, k);
}

static void next_weights(integer *weights, long rows, long stride)
{
    while (stride--)
        for (long k = rows - 1; k > 0; k--)
            gmp.add(weights + k, weights + k, weights + k - 1);
}

/* A tuple of small integers as an array; free the result. */
static long *small_integers(PyObject *tuple)
{
    long count = PyTuple_Size(tuple), *values = malloc((count + 1) * sizeof(long));
    if (!values)
        return PyErr_NoMemory(), NULL;
    for (long k = 0; k < count; k++)
        values[k] = PyLong_AsLong(PyTuple_GetItem(tuple, k));
    return PyErr_Occurred() ? free(values), NULL : values;
}
