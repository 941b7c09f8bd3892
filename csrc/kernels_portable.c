#define PYTS_TARGET_CODE "../lanes/table.h"
#include "targets/portable.h"
