/* Every function of the header, with good input and with bad. .ci/run runs this under a leak checker. */

#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "cmshl.h"

#define CHECK(condition)                                                                 \
    if (!(condition)) {                                                                  \
        fprintf(stderr, "line %d: %s (%s)\n", __LINE__, #condition, cmshl_last_error()); \
        exit(EXIT_FAILURE);                                                              \
    }

#define FAILS(call, status, words) CHECK((call) == (status) && answer == NULL && strstr(cmshl_last_error(), words))

#define BOX(function, ...) (cmshl_box){.variables = 2, .evaluate = function, .data = __VA_ARGS__}

static const uint64_t ONE_LIMB = 1;
static const cmshl_integer ONE = {false, 1, &ONE_LIMB};
static cmshl_answer *answer;

static long small(cmshl_integer n) {
    CHECK(n.length <= 1);
    return n.length == 0 ? 0 : n.negative ? -(long)n.limbs[0] : (long)n.limbs[0];
}

/* Checks that the answer is (x1 + x2)(x1 - x2), and frees it. */
static void expect_difference_of_squares(cmshl_status status) {
    CHECK(status == CMSHL_OK && *cmshl_last_error() == 0);
    const cmshl_product *product = answer->products;
    CHECK(answer->variables == 2 && answer->length == 1 && answer->error_bound < 1e-19);
    CHECK(small(product->numerator) == 1 && small(product->denominator) == 1 && product->length == 2);
    CHECK(product->unit.length == 1 && small(product->unit.coefficients[0]) == 1);
    for (int i = 0; i < 2; i++) {
        cmshl_terms f = product->factors[i].polynomial;
        CHECK(product->factors[i].multiplicity == 1 && f.length == 2);
        CHECK(memcmp(f.exponents, (uint32_t[]){1, 0, 0, 1}, 4 * sizeof(uint32_t)) == 0);
        CHECK(small(f.coefficients[0]) == 1 && small(f.coefficients[1]) == (i == 0 ? 1 : -1));
    }
    cmshl_answer_free(answer);
}

static void texts(void) {
    expect_difference_of_squares(cmshl_factor_text("[[a, b], [b, a]]", NULL, &answer));
    expect_difference_of_squares(cmshl_factor_text("x2-y2", &(cmshl_options){.syntax = "singular"}, &answer));

    CHECK(cmshl_factor_text("[-2*x/(3*y^2), 0]", NULL, &answer) == CMSHL_OK && answer->length == 2);
    const cmshl_product *first = answer->products, *second = first + 1;
    CHECK(strcmp(answer->names[1], "y") == 0 && small(first->numerator) == -2 && small(first->denominator) == 3);
    CHECK(first->length == 2 && first->factors[0].multiplicity + first->factors[1].multiplicity == -1);
    CHECK(small(second->numerator) == 0 && second->length == 0);
    cmshl_answer_free(answer);

    CHECK(cmshl_factor_text("x^2 - 2", &(cmshl_options){.extension = "sqrt(2)"}, &answer) == CMSHL_OK);
    CHECK(answer->products->length == 2 && strcmp(answer->names[1], "sqrt(2)") == 0);
    cmshl_answer_free(answer);

    CHECK(cmshl_factor_text("x + I", NULL, &answer) == CMSHL_OK && strstr(answer->notes, "`I`"));
    cmshl_answer_free(answer);

    FAILS(cmshl_factor_text("x +\n* y", NULL, &answer), CMSHL_BAD_INPUT, "line 2, column 1");
    FAILS(cmshl_factor_text("1/(x - x)", NULL, &answer), CMSHL_BAD_INPUT, "zero");
    FAILS(cmshl_factor_text("x", &(cmshl_options){.syntax = "cobol"}, &answer), CMSHL_BAD_INPUT, "cobol");
    FAILS(cmshl_factor_text("x", &(cmshl_options){.error_bound = 2}, &answer), CMSHL_BAD_INPUT, "bound");
    FAILS(cmshl_factor_text("x", &(cmshl_options){.threads = SIZE_MAX}, &answer), CMSHL_BAD_INPUT, "threads");
    FAILS(cmshl_factor_text(NULL, NULL, &answer), CMSHL_BAD_INPUT, "`text` is null");
    FAILS(cmshl_factor_text("x", NULL, NULL), CMSHL_BAD_INPUT, "`answer` is null");
}

static void terms_and_matrices(void) {
    cmshl_terms x = {1, (uint32_t[]){1, 0}, &ONE}, y = {1, (uint32_t[]){0, 1}, &ONE};
    expect_difference_of_squares(cmshl_factor_matrix(2, 2, (cmshl_terms[]){x, y, y, x}, NULL, &answer));

    /* Unsorted, with a zero term and a pair that cancels. */
    cmshl_integer minus = {true, 1, &ONE_LIMB}, zero = {true, 0, NULL};
    cmshl_terms f = {5, (uint32_t[]){0, 2, 1, 1, 2, 0, 1, 1, 7, 7}, (cmshl_integer[]){minus, ONE, ONE, minus, zero}};
    expect_difference_of_squares(cmshl_factor_terms(2, &f, &(cmshl_options){.seed = 1, .threads = 1}, &answer));

    CHECK(cmshl_factor_matrix(0, 0, NULL, NULL, &answer) == CMSHL_OK && small(answer->products->numerator) == 1);
    cmshl_answer_free(answer);
    CHECK(cmshl_factor_matrix(2, 2, (cmshl_terms[]){x, y, {0}, {0}}, NULL, &answer) == CMSHL_OK);
    CHECK(small(answer->products->numerator) == 0);
    cmshl_answer_free(answer);

    cmshl_terms huge = {3, (uint32_t[]){UINT32_MAX, 1, 0}, (cmshl_integer[]){ONE, ONE, ONE}};
    FAILS(cmshl_factor_terms(1, &huge, NULL, &answer), CMSHL_BAD_INPUT, "limit");
    FAILS(cmshl_factor_terms(2, NULL, NULL, &answer), CMSHL_BAD_INPUT, "null");
    FAILS(cmshl_factor_terms(2, &(cmshl_terms){1, NULL, &ONE}, NULL, &answer), CMSHL_BAD_INPUT, "`exponents` is null");
    FAILS(cmshl_factor_terms(SIZE_MAX, &(cmshl_terms){0}, NULL, &answer), CMSHL_LIMIT, "variables");
    FAILS(cmshl_factor_matrix(2, SIZE_MAX, &x, NULL, &answer), CMSHL_BAD_INPUT, "longer than any array");
}

typedef struct {
    int code;
    uint64_t offset;
    atomic_int calls, running, overlaps;
} State;

/* x1^2 - x2^2, with no value at its first point. */
static int squares(void *data, uint64_t p, size_t count, const uint64_t *points, uint64_t *values) {
    State *state = data;
    state->overlaps += state->running++;
    for (size_t i = 0; i < count; i++, points += 2) {
        values[i] = (unsigned __int128)(points[0] + points[1]) * (points[0] + p - points[1]) % p + state->offset * p;
    }
    if (state->calls++ == 0) values[0] = CMSHL_NO_VALUE;
    state->running--;
    return state->code;
}

/* Waits to be cancelled, so that the run cannot end first. */
static int waiting(void *data, uint64_t p, size_t count, const uint64_t *points, uint64_t *values) {
    State *state = data;
    while (state->calls < 3) usleep(1000);
    return squares(data, p, count, points, values);
}

static bool from_the_second_call(void *data) { return ++((State *)data)->calls >= 2; }

static void boxes(void) {
    State state = {0};
    expect_difference_of_squares(cmshl_factor_box(&BOX(squares, &state), NULL, &answer));
    CHECK(state.calls > 1 && state.overlaps == 0);
    expect_difference_of_squares(cmshl_factor_box(&BOX(squares, &state, .concurrent = true), NULL, &answer));

    State failing = {.code = 42}, unreduced = {.offset = 1}, slow = {0};
    FAILS(cmshl_factor_box(&BOX(squares, &failing), NULL, &answer), CMSHL_BAD_BOX, "returned 42");
    CHECK(failing.calls == 1);
    FAILS(cmshl_factor_box(&BOX(squares, &unreduced), NULL, &answer), CMSHL_BAD_BOX, "no residue");
    FAILS(cmshl_factor_box(&(cmshl_box){.variables = 2}, NULL, &answer), CMSHL_BAD_INPUT, "`evaluate` is null");

    cmshl_options options = {.cancelled = from_the_second_call, .data = &slow};
    FAILS(cmshl_factor_box(&BOX(waiting, &slow), &options, &answer), CMSHL_CANCELLED, "cancelled");
}

static uint64_t inverse(uint64_t a, uint64_t p) {
    unsigned __int128 result = 1, base = a;
    for (uint64_t e = p - 2; e; e >>= 1, base = base * base % p) result = e & 1 ? result * base % p : result;
    return result;
}

/* 1/(x1 + x2), and x1. */
static int pair(void *data, uint64_t p, size_t count, const uint64_t *points, uint64_t *values) {
    for (size_t i = 0; i < count; i++, points += 2) {
        uint64_t sum = (points[0] + points[1]) % p;
        *values++ = sum ? inverse(sum, p) : CMSHL_NO_VALUE;
        *values++ = points[0];
    }
    return data != NULL;
}

static void outputs(void) {
    cmshl_terms sum = {2, (uint32_t[]){1, 0, 0, 1}, (cmshl_integer[]){ONE, ONE}};
    cmshl_box box = BOX(pair, NULL, .outputs = 2, .candidate_count = 1, .candidates = &sum);
    CHECK(cmshl_factor_box(&box, NULL, &answer) == CMSHL_OK && answer->length == 2);
    const cmshl_factor *first = answer->products[0].factors, *second = answer->products[1].factors;
    CHECK(first->polynomial.length == 2 && first->multiplicity == -1);
    CHECK(second->polynomial.length == 1 && second->multiplicity == 1);
    cmshl_answer_free(answer);
    box.data = &box;
    FAILS(cmshl_factor_box(&box, NULL, &answer), CMSHL_BAD_BOX, "returned 1");
}

/* A generic determinant of this size has 12! terms. */
static void memory(void) {
    enum { SIZE = 12, VARIABLES = SIZE * SIZE };
    static uint32_t exponents[VARIABLES][VARIABLES];
    cmshl_terms entries[VARIABLES];
    for (int v = 0; v < VARIABLES; v++) {
        exponents[v][v] = 1;
        entries[v] = (cmshl_terms){1, exponents[v], &ONE};
    }
    cmshl_options options = {.max_memory = 1 << 20};
    FAILS(cmshl_factor_matrix(VARIABLES, SIZE, entries, &options, &answer), CMSHL_MEMORY, "memory");
}

static void after_fork(void) {
    int status;
    pid_t child = fork();
    if (child == 0) {
        expect_difference_of_squares(cmshl_factor_text("(a + b)^2 - 2*b*(a + b)", NULL, &answer));
        exit(EXIT_SUCCESS);
    }
    CHECK(waitpid(child, &status, 0) == child && status == 0);
}

int main(void) {
    CHECK(strchr(cmshl_version(), '.'));
    cmshl_answer_free(NULL);
    texts();
    terms_and_matrices();
    boxes();
    outputs();
    memory();
    after_fork();
    return EXIT_SUCCESS;
}
