#include "simd/dispatch.h"

pyts_simd pyts_best_simd(void) {
#ifdef PYTS_HAS_X86_KERNELS
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") ? PYTS_AVX512
                                                                                       : PYTS_AVX2;
#endif
    return PYTS_PORTABLE;
}

const pyts_reductions *pyts_reductions_for(const pyts_context *context) {
#ifdef PYTS_HAS_X86_KERNELS
    if (context->simd >= PYTS_AVX2)
        return context->simd == PYTS_AVX2 ? &pyts_reductions_avx2 : &pyts_reductions_avx512;
#endif
    return context->simd == PYTS_SCALAR ? &pyts_reductions_scalar : &pyts_reductions_portable;
}
