/*
 * Sums of products of long integers, by a number-theoretic transform of each factor and each sum.
 *
 * An integer is cut into digits of 88 bits, and each digit is kept modulo four primes below 2^50,
 * in the four doubles of a vector. All arithmetic is exact. With |a| <= 3.7p and |b| <= 0.501p,
 * `times` gives at most 1.01p: its quotient is wrong by at most 1/2 + |ab/p| 2^-52, and the fused
 * operations lose nothing. A sum of at most 2^21 products of digits is less than a quarter of the
 * product of the primes, so its residues determine it.
 */

#include "products.h"

#if defined(__x86_64__)
#include <immintrin.h>
#include <string.h>

#define VECTORISED __attribute__((target("avx2,fma")))
#define DIGIT_BYTES 11
#define MOST_LEVELS 21
#define MOST_BYTES (1L << 30)

typedef __m256d residues;
typedef unsigned __int128 double_limb;

/* Each is 1 modulo 2^32, and stands beside a number that is not a square modulo it. */
static const limb primes[4] = {0x3fff300000001, 0x3ffed00000001, 0x3ffeb00000001, 0x3ffc100000001};
static const limb non_squares[4] = {5, 7, 3, 3};

static residues modulus, reciprocal, two_44, cofactor_inverse;
static limb cofactors[4][4], minus_product[4];
/* The powers of a root of unity, and of its inverse, at the reversed bits of their exponents. */
static residues *roots, *inverse_roots;
static int levels_ready;

static limb power(limb base, limb exponent, limb p)
{
    limb result = 1;
    for (; exponent; exponent >>= 1, base = (double_limb) base * base % p)
        if (exponent & 1)
            result = (double_limb) result * base % p;
    return result;
}

static double centred(limb a, limb p) { return a > p / 2 ? -(double) (p - a) : (double) a; }

VECTORISED static inline residues quotient(residues a)
{
    residues shift = _mm256_set1_pd(0x1.8p52);
    return _mm256_fmadd_pd(a, reciprocal, shift) - shift;
}

VECTORISED static inline residues reduced(residues a)
{
    return _mm256_fnmadd_pd(quotient(a), modulus, a);
}

VECTORISED static inline residues times(residues a, residues b)
{
    residues high = a * b;
    return _mm256_fnmadd_pd(quotient(high), modulus, high) + _mm256_fmsub_pd(a, b, high);
}

/* Add a times b to the four limbs of the total, modulo 2^256. */
static inline void add_multiple(limb *total, const limb *a, limb b)
{
    double_limb carry = 0;
    for (int k = 0; k < 4; k++, carry >>= 64)
        total[k] = carry += (double_limb) a[k] * b + total[k];
}

VECTORISED static int prepare(void)
{
    long bytes = sizeof(residues) << (MOST_LEVELS - 1);
    roots = aligned_alloc(32, bytes), inverse_roots = aligned_alloc(32, bytes);
    if (!roots || !inverse_roots)
        return 0;
    for (int i = 0; i < 4; i++) {
        limb p = primes[i], residue = 1;
        cofactors[i][0] = 1;
        for (int j = 0; j < 4; j++)
            if (j != i) {
                limb next[4] = {0};
                add_multiple(next, cofactors[i], primes[j]);
                memcpy(cofactors[i], next, sizeof next);
                residue = (double_limb) residue * primes[j] % p;
            }
        modulus[i] = p, reciprocal[i] = 1.0 / p, two_44[i] = 0x1p44;
        cofactor_inverse[i] = centred(power(residue, p - 2, p), p);
        roots[0][i] = inverse_roots[0][i] = 1;
    }
    add_multiple(minus_product, cofactors[0], primes[0]);
    for (int k = 0; k < 4; k++)
        minus_product[k] = ~minus_product[k] + !k;
    return levels_ready = 1;
}

/* Pages of the tables are touched only as they are needed. Threads take turns here. */
VECTORISED static int has_roots(int levels)
{
    static char is_locked;
    if (__atomic_load_n(&levels_ready, __ATOMIC_ACQUIRE) >= levels)
        return 1;
    if (__atomic_test_and_set(&is_locked, __ATOMIC_ACQUIRE))
        return 0;
    for (int level = levels_ready ? levels_ready : prepare(); level && level < levels; level++) {
        residues root, inverse;
        for (int i = 0; i < 4; i++) {
            limb p = primes[i], value = power(non_squares[i], (p - 1) >> (level + 1), p);
            root[i] = centred(value, p), inverse[i] = centred(power(value, p - 2, p), p);
        }
        for (long k = 0, half = 1L << (level - 1); k < half; k++) {
            roots[half + k] = reduced(times(roots[k], root));
            inverse_roots[half + k] = reduced(times(inverse_roots[k], inverse));
        }
        __atomic_store_n(&levels_ready, level + 1, __ATOMIC_RELEASE);
    }
    __atomic_clear(&is_locked, __ATOMIC_RELEASE);
    return levels_ready >= levels;
}

/* From a polynomial modulo X^length - roots[block]^2 to its values, with entries below 2.6p. */
VECTORISED static void forward(residues *a, long length, long block)
{
    residues w = roots[block];
    if (length == 2) {
        residues x = reduced(a[0]), y = times(a[1], w);
        a[0] = reduced(x + y), a[1] = reduced(x - y);
        return;
    }
    long q = length / 4;
    residues u = roots[2 * block], v = roots[2 * block + 1];
    for (residues *b = a; b < a + q; b++) {
        residues x = reduced(b[0]), y = times(b[2 * q], w), t = times(b[3 * q], w), z = b[q];
        residues upper = times(z + t, u), lower = times(z - t, v);
        b[0] = x + y + upper, b[q] = x + y - upper;
        b[2 * q] = x - y + lower, b[3 * q] = x - y - lower;
    }
    for (int k = 0; k < 4; k++)
        if (q > 1)
            forward(a + k * q, q, 4 * block + k);
        else
            a[k] = reduced(a[k]);
}

/* The inverse, times the length, with entries of at most 1.01p. */
VECTORISED static void backward(residues *a, long length, long block)
{
    residues w = inverse_roots[block];
    if (length == 2) {
        residues x = a[0], y = a[1];
        a[0] = reduced(x + y), a[1] = times(x - y, w);
        return;
    }
    long q = length / 4;
    for (int k = 0; q > 1 && k < 4; k++)
        backward(a + k * q, q, 4 * block + k);
    residues u = inverse_roots[2 * block], v = inverse_roots[2 * block + 1];
    for (residues *b = a; b < a + q; b++) {
        residues x = reduced(b[0] + b[q]), y = b[2 * q] + b[3 * q];
        residues z = times(b[0] - b[q], u), t = times(b[2 * q] - b[3 * q], v);
        b[0] = reduced(x + y), b[q] = reduced(z + t);
        b[2 * q] = times(x - y, w), b[3 * q] = times(z - t, w);
    }
}

static long digit_count(long limbs) { return (8 * limbs + DIGIT_BYTES - 1) / DIGIT_BYTES; }

VECTORISED static void transform(residues *a, long length, const integer *value)
{
    const char *bytes = (const char *) value->limbs;
    long size = 8 * limb_count(value), count = digit_count(limb_count(value));
    double sign = value->size < 0 ? -1 : 1;
    for (long k = 0, at = 0; k < count; k++, at += DIGIT_BYTES) {
        double_limb digit = 0;
        if (at + 16 <= size)
            memcpy(&digit, bytes + at, 16);
        else
            memcpy(&digit, bytes + at, size - at);
        long low = (limb) digit & ((1L << 44) - 1), high = (limb) (digit >> 44) & ((1L << 44) - 1);
        a[k] = times(_mm256_set1_pd(sign * high), two_44) + _mm256_set1_pd(sign * low);
    }
    memset(a + count, 0, (length - count) * sizeof(residues));
    forward(a, length, 0);
}

/* The integer whose `count` digits, which may be long or negative, have these residues. */
VECTORISED static void recombine(integer *value, const residues *a, long count, residues scale)
{
    long limbs = (DIGIT_BYTES * (count + 3) + 16) / 8 + 1;
    limb *result = gmp.limbs_write(value, limbs), carry[4] = {0};
    char *bytes = (char *) result, *end = bytes + 8 * limbs;
    for (long k = 0; k < count + 3; k++, bytes += DIGIT_BYTES) {
        if (k < count) {
            residues y = reduced(times(a[k], scale)) + modulus, shares = y * reciprocal;
            for (int i = 0; i < 4; i++)
                add_multiple(carry, cofactors[i], (long) y[i]);
            add_multiple(carry, minus_product,
                         (long) (shares[0] + shares[1] + shares[2] + shares[3] + 0.5));
        }
        memcpy(bytes, carry, 16);
        limb sign = (long) carry[3] >> 63;
        carry[0] = carry[1] >> 24 | carry[2] << 40, carry[1] = carry[2] >> 24 | carry[3] << 40;
        carry[2] = carry[3] >> 24 | sign << 40, carry[3] = sign;
    }
    int is_negative = carry[3] != 0;
    memset(bytes, -is_negative, end - bytes);
    for (long k = 0, borrow = 1; is_negative && k < limbs; k++)
        result[k] = ~result[k] + borrow, borrow = borrow && !result[k];
    gmp.limbs_finish(value, is_negative ? -limbs : limbs);
}

VECTORISED static void run(const plan *p, integer *sums, const integer *left, const integer *right,
                           residues *room, int levels, long digits)
{
    long length = 1L << levels;
    residues *total = room, *lefts = total + length, *rights = lefts + p->lefts * length;
    residues scale = cofactor_inverse, half;
    for (int i = 0; i < 4; i++)
        half[i] = -(double) (primes[i] / 2);
    for (int k = 0; k < levels; k++)
        scale = reduced(times(scale, half));
    for (long k = 0; k < p->lefts + p->rights; k++) {
        const integer *factor = k < p->lefts ? left + k : right + k - p->lefts;
        if (factor->size)
            transform(lefts + k * length, length, factor);
    }
    for (const term *t = p->terms, *end = t + p->count; t < end;) {
        long sum = t->sum, added = 0;
        memset(total, 0, length * sizeof(residues));
        for (; t < end && t->sum == sum; t++) {
            if (!left[t->left].size || !right[t->right].size)
                continue;
            const residues *a = lefts + t->left * length, *b = rights + t->right * length;
            residues sign = _mm256_set1_pd(t->sign);
            for (long k = 0; k < length; k++)
                total[k] = reduced(_mm256_fmadd_pd(times(a[k], b[k]), sign, total[k]));
            added++;
        }
        sums[sum].size = 0;
        if (added)
            backward(total, length, 0), recombine(sums + sum, total, digits, scale);
    }
}

int can_transform(void) { return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"); }

int transformed_sums(const plan *p, integer *sums, const integer *left, const integer *right,
                     long left_limbs, long right_limbs, double rival_time)
{
    long digits = digit_count(left_limbs) + digit_count(right_limbs) - 1;
    int levels = 2;
    while (1L << levels < digits)
        levels++;
    long bytes = (p->lefts + p->rights + 1) * sizeof(residues) << levels;
    /* In nanoseconds. */
    double transforms = (p->lefts + p->rights + p->sums) * (0.5 * levels + 2) + 1.2 * p->count;
    double time = transforms * (1L << levels) + 12.0 * p->sums * digits;
    if (time > rival_time || bytes > MOST_BYTES || p->longest << levels > 1L << MOST_LEVELS)
        return 0;
    if (!can_transform() || !has_roots(levels))
        return 0;
    residues *room = aligned_alloc(32, bytes);
    if (room)
        run(p, sums, left, right, room, levels, digits);
    free(room);
    return room != NULL;
}

#else

int can_transform(void) { return 0; }

int transformed_sums(const plan *p, integer *sums, const integer *left, const integer *right,
                     long left_limbs, long right_limbs, double rival_time)
{
    return 0;
}

#endif
