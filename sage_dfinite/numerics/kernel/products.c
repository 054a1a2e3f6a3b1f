#include "products.h"
#include <math.h>

static long larger(long a, long b) { return a > b ? a : b; }

int read_plan(PyObject *bytes, void *result)
{
    plan *p = result;
    *p = (plan) {(const term *) PyBytes_AsString(bytes)};
    if (!p->terms)
        return 0;
    p->count = PyBytes_Size(bytes) / sizeof(term);
    for (long k = 0, length = 0; k < p->count; k++) {
        const term *t = p->terms + k;
        length = t->sum < p->sums ? length + 1 : 1;
        p->sums = t->sum + 1, p->longest = larger(p->longest, length);
        p->lefts = larger(p->lefts, t->left + 1), p->rights = larger(p->rights, t->right + 1);
    }
    return 1;
}

static long longest(const integer *values, long count)
{
    long limbs = 0;
    while (count--)
        limbs = larger(limbs, limb_count(values + count));
    return limbs;
}

void sums_of_products(const plan *p, integer *sums, const integer *left, const integer *right)
{
    long a = longest(left, p->lefts), b = longest(right, p->rights), least = a < b ? a : b;
    if (least >= 8) {
        long count = 0;
        for (const term *t = p->terms; t < p->terms + p->count; t++)
            count += left[t->left].size && right[t->right].size;
        /* GMP's nanoseconds for each limb of the longer factor. */
        double rate = least < 32 ? 0.8 * least : 25 * sqrt(least / 32.0);
        if (transformed_sums(p, sums, left, right, a, b, count * rate * larger(a, b)))
            return;
    }
    for (long k = 0; k < p->sums; k++)
        sums[k].size = 0;
    for (const term *t = p->terms; t < p->terms + p->count; t++)
        (t->sign > 0 ? gmp.addmul : gmp.submul)(sums + t->sum, left + t->left, right + t->right);
}

PyObject *products(PyObject *module, PyObject *arguments)
{
    plan p;
    pool own;
    PyObject *left_list, *right_list, *result = NULL;
    if (!PyArg_ParseTuple(arguments, "O&OO", read_plan, &p, &left_list, &right_list))
        return NULL;
    integer *left = borrowed(left_list, p.lefts);
    integer *right = left ? borrowed(right_list, p.rights) : NULL;
    if (right && open_pool(&own, p.sums)) {
        integer *sums = take(&own, p.sums);
        Py_BEGIN_ALLOW_THREADS
        sums_of_products(&p, sums, left, right);
        Py_END_ALLOW_THREADS
        result = boxed(sums, p.sums);
        close_pool(&own);
    }
    free(left), free(right);
    return result;
}
