// Registers the entry point that savvy makes of `run` in rust/lib.rs.

#include <stdint.h>

#include <Rinternals.h>
#include <R_ext/Rdynload.h>
#include <R_ext/Visibility.h>

SEXP savvy_run__ffi(SEXP command, SEXP arguments, SEXP poll);

// savvy marks a failure by setting the pointer's lowest bit. The rest is then an error's text,
// which is returned for R to raise, or a jump that had to wait until Rust had cleaned up.
static SEXP run(SEXP command, SEXP arguments, SEXP poll) {
    uintptr_t tagged = (uintptr_t)savvy_run__ffi(command, arguments, poll);
    SEXP result = (SEXP)(tagged & ~(uintptr_t)1);
    if ((tagged & 1) == 0) {
        return result;
    }
    if (TYPEOF(result) != CHARSXP) {
        R_ContinueUnwind(result);
    }
    return Rf_ScalarString(result);
}

attribute_visible void R_init_l0solve(DllInfo *dll) {
    static const R_CallMethodDef calls[] = {{"run", (DL_FUNC)&run, 3}, {NULL, NULL, 0}};
    R_registerRoutines(dll, NULL, calls, NULL, NULL);
    R_useDynamicSymbols(dll, FALSE);
}
