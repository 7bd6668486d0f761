/* libFuzzer's entry. FUZZ_TARGET names one of the functions in targets.h. */
#include <stdint.h>

#include "tests/fuzz/targets.h"

#ifndef FUZZ_TARGET
#define FUZZ_TARGET fuzz_netlist
#endif

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    FUZZ_TARGET((const char *)bytes, size);
    return 0;
}
