#include "kernels.h"

pyts_simd pyts_best_simd(void) {
#ifdef PYTS_HAS_X86_KERNELS
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") ? PYTS_AVX512
                                                                                       : PYTS_AVX2;
#endif
    return PYTS_PORTABLE;
}

static const pyts_kernels *kernels_of(pyts_simd simd) {
#ifdef PYTS_HAS_X86_KERNELS
    if (simd >= PYTS_AVX2)
        return simd == PYTS_AVX2 ? &pyts_kernels_avx2 : &pyts_kernels_avx512;
#endif
    return simd == PYTS_SCALAR ? &pyts_kernels_scalar : &pyts_kernels_portable;
}

const pyts_kernels *pyts_widest_kernels(const pyts_context *context) {
    return kernels_of(context->simd);
}

const pyts_kernels *pyts_kernels_for(const pyts_context *context, int count) {
    return kernels_of(count <= 4 ? PYTS_MIN(context->simd, PYTS_AVX2) : context->simd);
}
