/* GMP's integers, borrowed at run time from gmpy2: the kernel needs no header and links to nothing. */

#pragma once

#define Py_LIMITED_API 0x030b0000
#include <Python.h>
#include <stdint.h>
#include <stdlib.h>

typedef unsigned long limb;
typedef struct { int allocated, size; limb *limbs; } integer;
typedef struct { PyObject_HEAD integer value; } boxed_integer;

_Static_assert(sizeof(limb) == 8, "the kernel is written for 64-bit limbs");

#define GMP_FUNCTIONS(F) \
    F(void, init, (integer *)) \
    F(void, clear, (integer *)) \
    F(void, set, (integer *, const integer *)) \
    F(void, set_si, (integer *, long)) \
    F(void, add, (integer *, const integer *, const integer *)) \
    F(void, sub, (integer *, const integer *, const integer *)) \
    F(void, mul, (integer *, const integer *, const integer *)) \
    F(void, mul_si, (integer *, const integer *, long)) \
    F(void, addmul, (integer *, const integer *, const integer *)) \
    F(void, submul, (integer *, const integer *, const integer *)) \
    F(void, addmul_ui, (integer *, const integer *, limb)) \
    F(void, bin_uiui, (integer *, limb, limb)) \
    F(void, fdiv_q, (integer *, const integer *, const integer *)) \
    F(limb, fdiv_q_ui, (integer *, const integer *, limb)) \
    F(void, fdiv_q_2exp, (integer *, const integer *, limb)) \
    F(void, divexact, (integer *, const integer *, const integer *)) \
    F(void, gcd, (integer *, const integer *, const integer *)) \
    F(limb *, limbs_write, (integer *, long)) \
    F(void, limbs_finish, (integer *, long))

#define DECLARE(result, name, arguments) result (*name) arguments;
extern struct gmp { GMP_FUNCTIONS(DECLARE) } gmp;

static inline long limb_count(const integer *a) { return a->size < 0 ? -a->size : a->size; }

static inline long bit_count(const integer *a)
{
    long count = limb_count(a);
    return count ? 64 * count - __builtin_clzl(a->limbs[count - 1]) : 0;
}

static inline void swap(integer *a, integer *b) { integer kept = *a; *a = *b; *b = kept; }

/* All the integers of one call, which are freed together. */
typedef struct { integer *start, *next; } pool;

int open_pool(pool *own, long count);
void close_pool(pool *own);

static inline integer *take(pool *own, long count) { return (own->next += count) - count; }

/* The values of a list of `count` mpz, which must outlive them; free the result. */
integer *borrowed(PyObject *list, long count);
/* A list of mpz, which empties the integers. */
PyObject *boxed(integer *values, long count);

PyObject *advance(PyObject *module, PyObject *arguments);
PyObject *stretch(PyObject *module, PyObject *arguments);
PyObject *products(PyObject *module, PyObject *arguments);
