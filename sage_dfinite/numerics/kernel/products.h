/* Sums of products, by a plan that says which factors go into which sum. */

#include "integers.h"

typedef struct { int32_t sum, left, right, sign; } term;

/* The terms of one sum stand together, and the `longest` sum has that many. */
typedef struct { const term *terms; long count, sums, lefts, rights, longest; } plan;

/* A converter for PyArg_ParseTuple, from the bytes of the terms. */
int read_plan(PyObject *bytes, void *result);

void sums_of_products(const plan *p, integer *sums, const integer *left, const integer *right);

int can_transform(void);

/* Does nothing and returns 0 if it cannot be done, or would take more than `rival_time`. */
int transformed_sums(const plan *p, integer *sums, const integer *left, const integer *right,
                     long left_limbs, long right_limbs, double rival_time);
