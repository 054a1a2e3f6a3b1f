/* The module, and the passage between gmpy2's objects and GMP's integers. */

#include "products.h"
#include <dlfcn.h>

/* Raise it, here and in __init__.py, when a function changes: a stale build is then not used. */
#define VERSION 2

struct gmp gmp;
static PyObject *mpz_type;

int open_pool(pool *own, long count)
{
    own->start = own->next = malloc((count + 1) * sizeof(integer));
    if (!own->start)
        return PyErr_NoMemory(), 0;
    for (long k = 0; k < count; k++)
        gmp.init(own->start + k);
    return 1;
}

void close_pool(pool *own)
{
    for (integer *value = own->start; value < own->next; value++)
        gmp.clear(value);
    free(own->start);
}

integer *borrowed(PyObject *list, long count)
{
    if (!PyList_Check(list) || PyList_Size(list) != count)
        return PyErr_Format(PyExc_ValueError, "expected a list of %ld integers", count), NULL;
    integer *values = malloc((count + 1) * sizeof(integer));
    if (!values)
        return PyErr_NoMemory(), NULL;
    for (long k = 0; k < count; k++) {
        PyObject *item = PyList_GetItem(list, k);
        if ((PyObject *) Py_TYPE(item) != mpz_type)
            return free(values), PyErr_Format(PyExc_TypeError, "%R is not an mpz", item), NULL;
        values[k] = ((boxed_integer *) item)->value;
    }
    return values;
}

PyObject *boxed(integer *values, long count)
{
    PyObject *list = PyList_New(count);
    for (long k = 0; list && k < count; k++) {
        PyObject *item = PyObject_CallNoArgs(mpz_type);
        if (!item)
            return Py_DECREF(list), NULL;
        swap(&((boxed_integer *) item)->value, values + k);
        PyList_SetItem(list, k, item);
    }
    return list;
}

/* Whether mpz() is a new object, and an mpz holds its value where `boxed_integer` expects it. */
static int has_known_layout(void)
{
    PyObject *fresh = PyObject_CallNoArgs(mpz_type);
    PyObject *sample = fresh ? PyObject_CallFunction(mpz_type, "l", -1234567890123L) : NULL;
    integer *value = sample ? &((boxed_integer *) sample)->value : NULL;
    int is_known = value && Py_REFCNT(fresh) == 1 && value->size == -1
        && value->limbs[0] == 1234567890123UL;
    Py_XDECREF(fresh);
    Py_XDECREF(sample);
    return is_known;
}

static PyObject *connect_to(PyObject *module, PyObject *arguments)
{
    const char *path;
    if (!PyArg_ParseTuple(arguments, "sO", &path, &mpz_type))
        return NULL;
    Py_INCREF(mpz_type);
    void *library = dlopen(path, RTLD_NOW);
#define LOAD(result, name, arguments) && (*(void **) &gmp.name = dlsym(library, "__gmpz_" #name))
    int is_connected = library GMP_FUNCTIONS(LOAD) && has_known_layout();
    return PyErr_Occurred() ? NULL : PyBool_FromLong(is_connected);
}

static PyMethodDef functions[] = {
    {"connect", connect_to, METH_VARARGS, "Use the GMP of gmpy2, given its file and mpz."},
    {"advance", advance, METH_VARARGS, "The next terms of strands, and their moments."},
    {"stretch", stretch, METH_VARARGS, "The matrix and denominator of a stretch of terms."},
    {"products", products, METH_VARARGS, "Sums of products, by a plan."},
    {NULL},
};

static struct PyModuleDef definition = {PyModuleDef_HEAD_INIT, "_compiled", NULL, -1, functions};

PyMODINIT_FUNC PyInit__compiled(void)
{
    PyObject *module = PyModule_Create(&definition);
    if (module && (PyModule_AddIntConstant(module, "VERSION", VERSION)
                   || PyModule_AddIntConstant(module, "HAS_TRANSFORMS", can_transform())))
        return Py_DECREF(module), NULL;
    return module;
}
