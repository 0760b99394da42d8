/* cmshl: factoring polynomials that are given by terms, matrices, text or values. See docs/c.md. */

#ifndef CMSHL_H
#define CMSHL_H

/* Made by cbindgen from crates/c/src. To remake it: .ci/run write_header */

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// What a callback writes where the function has no value, as at a pole.
#define CMSHL_NO_VALUE 18446744073709551615ull

// How a call ended. For all but `CMSHL_OK`, `cmshl_last_error` has a message.
typedef enum cmshl_status {
  // There is an answer.
  CMSHL_OK = 0,
  // A null pointer, an option out of range, text that cannot be read, or a division by zero.
  CMSHL_BAD_INPUT = 1,
  // The input is beyond a limit of the implementation, or every attempt failed.
  CMSHL_LIMIT = 2,
  // The run would need more than `max_memory`, or threads cannot be started.
  CMSHL_MEMORY = 3,
  // The callback failed, or its values fit no function within the limits.
  CMSHL_BAD_BOX = 4,
  // `cancelled` returned true.
  CMSHL_CANCELLED = 5,
  // A bug in this library. Other calls may still be made.
  CMSHL_INTERNAL = 6,
} cmshl_status;

// Settings for a run. Zero or null in a field is its default, so start from `{0}`.
typedef struct cmshl_options {
  // Fixes the whole run. By default it is random. The answer does not depend on it.
  uint64_t seed;
  // By default, one for each core.
  size_t threads;
  // The greatest chance that the answer is wrong, from 1e-300 to 1; 2^-64 by default.
  double error_bound;
  // Stop ahead of a step that would need more bytes than this. By default there is no limit.
  uint64_t max_memory;
  // Radicals to factor over, such as `"I,sqrt(2)"`.
  const char *extension;
  // The dialect of a text, such as `"maple"`. By default, whatever the text shows.
  const char *syntax;
  // Is called on the caller's thread, at the start and then about every 20 ms. True ends the run.
  bool (*cancelled)(void *data);
  // Is passed to `cancelled`.
  void *data;
} cmshl_options;

// An integer of any size.
typedef struct cmshl_integer {
  // Whether it is below zero.
  bool negative;
  // The number of limbs; zero for the number zero.
  size_t length;
  // The absolute value in base 2^64, least significant limb first.
  const uint64_t *limbs;
} cmshl_integer;

// A polynomial with integer coefficients. In an input the terms may be in any order, repeated or zero.
// In an answer they are distinct, nonzero and in falling lexicographic order.
typedef struct cmshl_terms {
  // The number of terms.
  size_t length;
  // For each term in turn, one exponent for each variable.
  const uint32_t *exponents;
  // One for each term.
  const struct cmshl_integer *coefficients;
} cmshl_terms;

// An irreducible factor.
typedef struct cmshl_factor {
  // Primitive, with a positive first coefficient.
  struct cmshl_terms polynomial;
  // Never zero; negative in the denominator.
  int64_t multiplicity;
} cmshl_factor;

// One result: `numerator / denominator` times `unit` times the powers of the factors. Zero has no factors.
typedef struct cmshl_product {
  // With the sign.
  struct cmshl_integer numerator;
  // Positive.
  struct cmshl_integer denominator;
  // Over a number field, what else the content has: a polynomial in the radicals. Otherwise it is one.
  struct cmshl_terms unit;
  // The number of factors.
  size_t length;
  // By rising total degree.
  const struct cmshl_factor *factors;
} cmshl_product;

// What a call has found. All of it is read-only, and lives until `cmshl_answer_free`.
typedef struct cmshl_answer {
  // The number of exponents in each term. The input's own variables come first.
  size_t variables;
  // What each variable is, in UTF-8: a name, or else a function or a radical such as `sin(q)` or `sqrt(2)`.
  const char *const *names;
  // The number of products: one for each output, entry of a list or unknown of `solve`, and otherwise one.
  size_t length;
  // The results.
  const struct cmshl_product *products;
  // What the user may not expect of the reading or the results, a line each; often empty.
  const char *notes;
  // The greatest chance that the answer is wrong.
  double error_bound;
  // Values obtained from the box.
  uint64_t probes;
} cmshl_answer;

// Writes the values modulo `prime`, which is below 2^63, at `count` points that stand one after another in `points`.
// `values` has a place for each output at each point in turn. Each value is below the prime, or `CMSHL_NO_VALUE`.
// Returns zero, or anything else to end the run with `CMSHL_BAD_BOX`. It must return: no `longjmp`, no exception.
typedef int (*cmshl_evaluate)(void *data, uint64_t prime, size_t count, const uint64_t *points, uint64_t *values);

// Polynomials or rational functions that are known by their values.
typedef struct cmshl_box {
  // The number of coordinates of a point.
  size_t variables;
  // Is called on the library's threads, and never after the call that was given it has returned.
  cmshl_evaluate evaluate;
  // Is passed to `evaluate`.
  void *data;
  // Whether several calls of `evaluate` may run at once.
  bool concurrent;
  // The number of functions that `evaluate` gives at each point. Zero stands for one.
  size_t outputs;
  // The number of `candidates`.
  size_t candidate_count;
  // Polynomials, best irreducible, that may be factors. They are checked and never trusted, and spare probes.
  const struct cmshl_terms *candidates;
} cmshl_box;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// Factors what the command reads: a polynomial, a matrix for its determinant, calls such as `resultant(f, g, x)`,
// or a list.
//
// On `CMSHL_OK`, `*answer` is the caller's, to be given to `cmshl_answer_free`. Otherwise it is null.
// The same holds for each function that takes an `answer`.
//
// # Safety
// `text` ends in a zero byte. `options` may be null. Each pointer, here and in what it points to, is valid
// until the call returns.
enum cmshl_status cmshl_factor_text(const char *text,
                                    const struct cmshl_options *options,
                                    struct cmshl_answer **answer);

// Factors a polynomial in so many variables, which the answer calls x1, x2 and so on.
//
// # Safety
// `options` may be null. Each pointer, here and in what it points to, is valid until the call returns.
enum cmshl_status cmshl_factor_terms(size_t variables,
                                     const struct cmshl_terms *polynomial,
                                     const struct cmshl_options *options,
                                     struct cmshl_answer **answer);

// Factors the determinant of a matrix of polynomials in so many variables, without expanding it.
//
// # Safety
// `entries` holds `size * size` polynomials, row by row. `options` may be null. Each pointer, here and in what it
// points to, is valid until the call returns.
enum cmshl_status cmshl_factor_matrix(size_t variables,
                                      size_t size,
                                      const struct cmshl_terms *entries,
                                      const struct cmshl_options *options,
                                      struct cmshl_answer **answer);

// Factors each output of a box over the rationals, from its values modulo primes.
//
// # Safety
// The callback keeps the promises of `cmshl_box` and `cmshl_evaluate`. `options` may be null. Each pointer, here and
// in what it points to, is valid until the call returns.
enum cmshl_status cmshl_factor_box(const struct cmshl_box *source,
                                   const struct cmshl_options *options,
                                   struct cmshl_answer **answer);

// Frees an answer, and all that it points to.
//
// # Safety
// `answer` is null, or came from this library and has not been freed.
void cmshl_answer_free(struct cmshl_answer *answer);

// The message, in UTF-8, of this thread's last call that returned a status; empty after `CMSHL_OK`.
// It is the library's, and is valid until this thread's next such call.
const char *cmshl_last_error(void);

// The version of the library, such as `0.1.0`. It is never freed.
const char *cmshl_version(void);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* CMSHL_H */
