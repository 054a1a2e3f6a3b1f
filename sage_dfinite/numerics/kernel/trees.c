/* A stretch of a recurrence as one matrix. Its twin is series/trees.py. */

#include "products.h"
#include "recurrence.h"

/* A node is its matrix, [power of S][part][row][column], and then its denominator, [power][part]. */
typedef struct {
    recurrence r;
    plan merge;
    long n, length, cancelled_level, span, rows, sides, height, entries, size;
    integer *weights, *values, *term, *spare, *nodes;
} tree;

static void set_zero(integer *values, long count)
{
    while (count--)
        values[count].size = 0;
}

/* Divide by the greatest common divisor, which is sought from the end. */
static void cancel(integer *result, const integer *values, long count, integer *common)
{
    common->size = 0;
    for (long k = count - 1; k >= 0 && bit_count(common) != 1; k--)
        gmp.gcd(common, common, values + k);
    for (long k = 0; k < count; k++)
        if (bit_count(common) > 1)
            gmp.divexact(result + k, values + k, common);
        else if (result != values)
            gmp.set(result + k, values + k);
}

/* Add to z the product in Z[i][S] of x with the m-th value; `apart` is the step between parts. */
static void add_product(const tree *t, integer *z, long m, const integer *x, long apart)
{
    const recurrence *r = &t->r;
    for (long i = 0; i < r->depth * r->parts; i++)
        for (long j = 0, p = i % r->parts; j < r->depth * r->parts - i + p; j++) {
            int is_square_of_i = p && j % 2;
            (is_square_of_i ? gmp.submul : gmp.addmul)(z + i + j - 2 * is_square_of_i,
                                                       t->values + i * r->used + m, x + j * apart);
        }
}

/* Set z to x times the divisor of this index. */
static void scale(const tree *t, integer *z, const integer *x, long apart)
{
    long parts = t->r.depth * t->r.parts;
    if (parts == 1)
        return gmp.mul(z, x, t->values);
    set_zero(t->spare, parts);
    add_product(t, t->spare, 0, x, apart);
    for (long k = 0; k < parts; k++)
        swap(z + k * apart, t->spare + k);
}

static void add_term(tree *t, integer *column)
{
    const recurrence *r = &t->r;
    long parts = r->depth * r->parts, apart = t->height * t->span;
    set_zero(t->term, parts);
    for (long m = 1; m < r->used; m++)
        add_product(t, t->term, m, column + (t->span - r->offsets[m] / r->stride) * t->span, apart);
    for (long row = 1; row < t->height; row++)
        scale(t, column + (row - (row < t->span)) * t->span, column + row * t->span, apart);
    for (long k = 0; k < parts; k++) {
        integer *moment = column + k * apart + t->span * t->span;
        for (long side = 0; side < t->sides; side++)
            for (long row = 0; row < t->rows; row++, moment += t->span)
                (side && t->n % 2 ? gmp.submul : gmp.addmul)(moment, t->weights + row, t->term + k);
        swap(column + k * apart + (t->span - 1) * t->span, t->term + k);
    }
}

static void leaf(tree *t, integer *node)
{
    set_zero(node, t->size);
    for (long k = 0; k < t->span; k++)
        gmp.set_si(node + k * (t->span + 1), 1);
    gmp.set_si(node + t->entries, 1);
    for (long k = 0; k < t->length; k++, t->n += t->r.stride) {
        cancel(t->values, t->r.differences, value_count(&t->r), t->spare);
        for (long column = 0; column < t->span; column++)
            add_term(t, node + column);
        scale(t, node + t->entries, node + t->entries, 1);
        next_values(&t->r);
        next_weights(t->weights, t->rows, t->r.stride);
    }
}

static void branch(tree *t, integer *node, long level)
{
    if (level) {
        integer *first = t->nodes + (2 * level - 1) * t->size, *second = first + t->size;
        branch(t, first, level - 1), branch(t, second, level - 1);
        sums_of_products(&t->merge, node, second, first);
    } else
        leaf(t, node);
    if (level == t->cancelled_level)
        cancel(node, node, t->size, t->spare);
}

/* The node of 2^levels leaves of `length` terms each. */
PyObject *stretch(PyObject *module, PyObject *arguments)
{
    tree t = {0};
    recurrence *r = &t.r;
    pool own;
    PyObject *coefficient_list, *offset_tuple, *result = NULL;
    long levels;
    if (!PyArg_ParseTuple(arguments, "(OO!lll)O&ll(ll)llll", &coefficient_list, &PyTuple_Type,
                          &offset_tuple, &r->order, &r->parts, &r->stride, read_plan, &t.merge,
                          &r->depth, &t.span, &t.rows, &t.sides, &t.n, &t.length, &levels,
                          &t.cancelled_level))
        return NULL;
    long parts = r->depth * r->parts, *offsets = small_integers(offset_tuple);
    r->used = PyTuple_Size(offset_tuple), r->offsets = offsets;
    t.height = t.span + t.rows * t.sides, t.entries = parts * t.height * t.span;
    t.size = t.entries + parts;
    long in_nodes = (2 * levels + 1) * t.size;
    long count = difference_count(r) + value_count(r) + t.rows + 2 * parts + in_nodes;
    integer *coefficients =
        offsets ? borrowed(coefficient_list, (r->order + 1) * r->parts * r->used) : NULL;
    if (coefficients && open_pool(&own, count)) {
        r->differences = take(&own, difference_count(r)), t.values = take(&own, value_count(r));
        t.weights = take(&own, t.rows), t.term = take(&own, parts), t.spare = take(&own, parts);
        t.nodes = take(&own, in_nodes);
        Py_BEGIN_ALLOW_THREADS
        start_values(r, coefficients, t.n, t.spare);
        start_weights(t.weights, t.rows, t.n);
        branch(&t, t.nodes, levels);
        Py_END_ALLOW_THREADS
        result = boxed(t.nodes, t.size);
        close_pool(&own);
    }
    free(coefficients), free(offsets);
    return result;
}
