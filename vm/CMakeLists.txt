pegvm_add_library(vm)
