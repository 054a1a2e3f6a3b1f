/* The term loop. Its twin is series/summation.py, which explains the mathematics. */

#include "recurrence.h"

typedef struct {
    recurrence r;
    long span, room, rows, sides;
    integer *weights, *scratch;
} loop;

/* `terms` is [power][part][room], filled in a circle; `moments` is [power][part][side][row]. */
typedef struct { long depth, size; integer *terms, *moments; } strand;

enum { U, V, W, NORM, SCRATCH };

/* Put in U and V the parts of the sum of Q_j(n - j + S) w_{n-j} over j >= 1, at one power. */
static void pull(const loop *l, const strand *s, long power, long at)
{
    const recurrence *r = &l->r;
    integer *u = l->scratch + U, *v = l->scratch + V;
    u->size = v->size = 0;
    for (long d = 0; power + d < s->depth; d++)
        for (long m = 1; m < r->used; m++) {
            long from = at - r->offsets[m] / r->stride;
            const integer *a = value_at(r, d, 0, m), *b = a + r->used;
            const integer *x = s->terms + (power + d) * r->parts * l->room + from;
            x += from < 0 ? l->room : 0;
            gmp.addmul(u, a, x);
            if (r->parts == 2) {
                gmp.submul(u, b, x + l->room);
                gmp.addmul(v, a, x + l->room);
                gmp.addmul(v, b, x);
            }
        }
}

static void floor_divide(integer *quotient, integer *a, const integer *b)
{
    /* A rounded recurrence has divisors that end in many zeros. */
    integer divisor = {0, limb_count(b), b->limbs};
    while (!*divisor.limbs)
        divisor.limbs++, divisor.size--;
    a->size *= b->size < 0 ? -1 : 1;
    if (divisor.limbs != b->limbs)
        gmp.fdiv_q_2exp(a, a, 64 * (divisor.limbs - b->limbs));
    if (divisor.size == 1)
        gmp.fdiv_q_ui(quotient, a, *divisor.limbs);
    else
        gmp.fdiv_q(quotient, a, &divisor);
}

/* Divide by -Q_0(n + S); the higher powers of this term are known. */
static void divide(const loop *l, const strand *s, long power, long at)
{
    const recurrence *r = &l->r;
    integer *u = l->scratch + U, *v = l->scratch + V, *w = l->scratch + W;
    integer *term = s->terms + power * r->parts * l->room + at;
    for (long d = 1; power + d < s->depth; d++) {
        const integer *a = value_at(r, d, 0, 0), *b = a + r->used;
        const integer *x = term + d * r->parts * l->room;
        gmp.submul(u, a, x);
        if (r->parts == 2) {
            gmp.addmul(u, b, x + l->room);
            gmp.submul(v, a, x + l->room);
            gmp.submul(v, b, x);
        }
    }
    const integer *p = value_at(r, 0, 0, 0), *q = p + r->used;
    if (r->parts == 2 && q->size) {
        integer *norm = l->scratch + NORM;
        gmp.mul(w, u, p), gmp.addmul(w, v, q);
        gmp.mul(norm, v, p), gmp.submul(norm, u, q);
        swap(u, w), swap(v, norm);
        gmp.mul(norm, p, p), gmp.addmul(norm, q, q);
        p = norm;
    }
    for (long part = 0; part < r->parts; part++)
        floor_divide(term + part * l->room, u + part, p);
}

/* With two sides, the moments of the even and of the odd terms are kept apart until the end. */
static void absorb(const loop *l, strand *s, long at, long n)
{
    for (long lane = 0; lane < s->depth * l->r.parts; lane++) {
        const integer *term = s->terms + lane * l->room + at;
        integer *moments = s->moments + (lane * l->sides + n % l->sides) * l->rows;
        if (bit_count(term) > s->size)
            s->size = bit_count(term);
        gmp.add(moments, moments, term);
        for (long k = 1; k < l->rows; k++)
            gmp.addmul(moments + k, l->weights + k, term);
    }
}

static void join_sides(const loop *l, integer *moments)
{
    for (integer *even = moments, *odd = even + l->rows; even < moments + l->rows; even++, odd++) {
        gmp.sub(l->scratch, even, odd);
        gmp.add(even, even, odd);
        swap(odd, l->scratch);
    }
}

/* Returns 0 if Q_0 vanishes. */
static int run(loop *l, strand *strands, long strand_count, long n, long count)
{
    recurrence *r = &l->r;
    for (long k = 0; k < count; k++, n += r->stride) {
        long at = (l->span + k) % l->room;
        if (!value_at(r, 0, 0, 0)->size && !value_at(r, 0, r->parts - 1, 0)->size)
            return 0;
        for (strand *s = strands; s < strands + strand_count; s++) {
            for (long power = s->depth - 1; power >= 0; power--)
                pull(l, s, power, at), divide(l, s, power, at);
            absorb(l, s, at, n);
        }
        next_values(r);
        next_weights(l->weights, l->rows, r->stride);
    }
    return 1;
}

/* Turn the circle so that it starts at its oldest term. */
static void unroll(integer *terms, long room, long oldest)
{
    long ends[3][2] = {{0, oldest}, {oldest, room}, {0, room}};
    for (int k = 0; k < 3; k++)
        for (long i = ends[k][0], j = ends[k][1] - 1; i < j; i++, j--)
            swap(terms + i, terms + j);
}

/*
 * From the last `span` terms of each lane: its last `room` terms, what the new ones add to its
 * moments, and their largest size in each strand. A lane is one part of one power of a strand.
 */
PyObject *advance(PyObject *module, PyObject *arguments)
{
    loop l = {0};
    recurrence *r = &l.r;
    PyObject *coefficient_list, *offset_tuple, *depth_tuple, *term_list, *result = NULL;
    long start, count;
    if (!PyArg_ParseTuple(arguments, "(OO!lll)O!Oll(ll)ll", &coefficient_list, &PyTuple_Type,
                          &offset_tuple, &r->order, &r->parts, &r->stride, &PyTuple_Type,
                          &depth_tuple, &term_list, &l.span, &l.room, &l.rows, &l.sides, &start,
                          &count))
        return NULL;
    r->used = PyTuple_Size(offset_tuple);
    long strand_count = PyTuple_Size(depth_tuple), lanes = 0, size = l.rows * l.sides;
    long *offsets = small_integers(offset_tuple);
    long *depths = offsets ? small_integers(depth_tuple) : NULL;
    for (long k = 0; depths && k < strand_count; k++) {
        lanes += depths[k] * r->parts;
        r->depth = depths[k] > r->depth ? depths[k] : r->depth;
    }
    integer *coefficients =
        depths ? borrowed(coefficient_list, (r->order + 1) * r->parts * r->used) : NULL;
    integer *old = coefficients ? borrowed(term_list, lanes * l.span) : NULL;
    strand *strands = old ? calloc(strand_count + 1, sizeof(strand)) : NULL;
    pool own;
    if (old && !strands)
        PyErr_NoMemory();
    if (strands && open_pool(&own, difference_count(r) + l.rows + SCRATCH + lanes * (l.room + size))) {
        r->offsets = offsets, r->differences = take(&own, difference_count(r));
        l.weights = take(&own, l.rows), l.scratch = take(&own, SCRATCH);
        integer *terms = take(&own, lanes * l.room), *moments = take(&own, lanes * size);
        for (long k = 0, lane = 0; k < strand_count; lane += depths[k++] * r->parts)
            strands[k] = (strand) {depths[k], 0, terms + lane * l.room, moments + lane * size};
        int is_done;
        Py_BEGIN_ALLOW_THREADS
        for (long k = 0; k < lanes * l.span; k++)
            gmp.set(terms + k / l.span * l.room + k % l.span, old + k);
        start_values(r, coefficients, start, l.scratch);
        start_weights(l.weights, l.rows, start);
        is_done = run(&l, strands, strand_count, start, count);
        for (long lane = 0; lane < lanes; lane++) {
            unroll(terms + lane * l.room, l.room, (l.span + count) % l.room);
            if (l.sides == 2)
                join_sides(&l, moments + lane * size);
        }
        Py_END_ALLOW_THREADS
        PyObject *sizes = is_done ? PyList_New(strand_count) : NULL;
        for (long k = 0; sizes && k < strand_count; k++)
            PyList_SetItem(sizes, k, PyLong_FromLong(strands[k].size));
        if (!is_done)
            PyErr_SetString(PyExc_ZeroDivisionError, "the recurrence has a root at these indices");
        else
            result = Py_BuildValue("NNN", boxed(terms, lanes * l.room),
                                   boxed(moments, lanes * size), sizes);
        close_pool(&own);
    }
    free(strands), free(old), free(coefficients), free(depths), free(offsets);
    return result;
}
