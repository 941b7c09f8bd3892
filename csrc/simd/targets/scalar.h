/* One lane: plain C. See simd/lane.h. */
#define PYTS_LANES 1
#define PYTS_FOR_TARGET(name) name##_scalar
#include PYTS_TARGET_CODE
