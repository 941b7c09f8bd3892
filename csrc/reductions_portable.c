#define PYTS_TARGET_CODE "../lanes/reductions.h"
#include "targets/portable.h"
