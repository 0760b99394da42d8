/* Factors a FLINT polynomial with cmshl, and checks the answer by multiplying it back in FLINT. */

#include <flint/fmpz_mpoly.h>
#include <stdio.h>
#include <stdlib.h>

#include "cmshl.h"

enum { VARIABLES = 3 };

/* The limbs are the caller's to free. */
static cmshl_integer to_integer(const fmpz_t n) {
    size_t length = fmpz_size(n);
    uint64_t *limbs = calloc(length + 1, sizeof *limbs);
    fmpz_t absolute;
    fmpz_init(absolute);
    fmpz_abs(absolute, n);
    fmpz_get_ui_array((ulong *)limbs, length + 1, absolute);
    fmpz_clear(absolute);
    return (cmshl_integer){.negative = fmpz_sgn(n) < 0, .length = length, .limbs = limbs};
}

static void from_integer(fmpz_t n, cmshl_integer given) {
    fmpz_zero(n);
    if (given.length > 0) fmpz_set_ui_array(n, (const ulong *)given.limbs, given.length);
    if (given.negative) fmpz_neg(n, n);
}

static cmshl_terms to_terms(const fmpz_mpoly_t f, const fmpz_mpoly_ctx_t ring) {
    size_t length = fmpz_mpoly_length(f, ring);
    uint32_t *exponents = calloc(length * VARIABLES, sizeof *exponents);
    cmshl_integer *coefficients = calloc(length, sizeof *coefficients);
    for (size_t i = 0; i < length; i++) {
        for (int v = 0; v < VARIABLES; v++) exponents[i * VARIABLES + v] = fmpz_mpoly_get_term_var_exp_ui(f, i, v, ring);
        coefficients[i] = to_integer(f->coeffs + i);
    }
    return (cmshl_terms){.length = length, .exponents = exponents, .coefficients = coefficients};
}

static void free_terms(cmshl_terms terms) {
    for (size_t i = 0; i < terms.length; i++) free((void *)terms.coefficients[i].limbs);
    free((void *)terms.coefficients);
    free((void *)terms.exponents);
}

/* The terms of an answer are already in the order of ORD_LEX. */
static void from_terms(fmpz_mpoly_t f, cmshl_terms terms, const fmpz_mpoly_ctx_t ring) {
    fmpz_t coefficient;
    fmpz_init(coefficient);
    fmpz_mpoly_zero(f, ring);
    for (size_t i = 0; i < terms.length; i++) {
        ulong exponents[VARIABLES];
        for (int v = 0; v < VARIABLES; v++) exponents[v] = terms.exponents[i * VARIABLES + v];
        from_integer(coefficient, terms.coefficients[i]);
        fmpz_mpoly_push_term_fmpz_ui(f, coefficient, exponents, ring);
    }
    fmpz_clear(coefficient);
}

/* Prints the factors, and tells whether their product is `f`. */
static bool show(const cmshl_product *found, const fmpz_mpoly_t f, const char **names, const fmpz_mpoly_ctx_t ring) {
    fmpz_t content;
    fmpz_mpoly_t factor, product;
    fmpz_init(content);
    fmpz_mpoly_init(factor, ring);
    fmpz_mpoly_init(product, ring);

    from_integer(content, found->numerator);
    fmpz_print(content);
    fmpz_mpoly_set_fmpz(product, content, ring);
    for (size_t i = 0; i < found->length; i++) {
        from_terms(factor, found->factors[i].polynomial, ring);
        printf(" * (");
        fmpz_mpoly_print_pretty(factor, names, ring);
        printf(")^%d", (int)found->factors[i].multiplicity);
        fmpz_mpoly_pow_ui(factor, factor, found->factors[i].multiplicity, ring);
        fmpz_mpoly_mul(product, product, factor, ring);
    }
    printf("\n");
    bool agrees = fmpz_mpoly_equal(product, f, ring);

    fmpz_mpoly_clear(product, ring);
    fmpz_mpoly_clear(factor, ring);
    fmpz_clear(content);
    return agrees;
}

int main(void) {
    const char *names[VARIABLES] = {"x", "y", "z"};
    fmpz_mpoly_ctx_t ring;
    fmpz_mpoly_t f;
    fmpz_mpoly_ctx_init(ring, VARIABLES, ORD_LEX);
    fmpz_mpoly_init(f, ring);
    fmpz_mpoly_set_str_pretty(f, "-6*(x^3 - y^3*z^3)*(x*y - 2^100*z + 1)^2", names, ring);

    cmshl_terms terms = to_terms(f, ring);
    cmshl_answer *answer;
    cmshl_status status = cmshl_factor_terms(VARIABLES, &terms, NULL, &answer);
    free_terms(terms);
    if (status != CMSHL_OK) fprintf(stderr, "%s\n", cmshl_last_error());
    bool right = status == CMSHL_OK && show(answer->products, f, names, ring) && answer->products->length == 3;

    cmshl_answer_free(answer);
    fmpz_mpoly_clear(f, ring);
    fmpz_mpoly_ctx_clear(ring);
    flint_cleanup_master();
    return right ? EXIT_SUCCESS : EXIT_FAILURE;
}
