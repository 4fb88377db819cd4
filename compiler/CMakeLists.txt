find_package(Boost 1.81 CONFIG REQUIRED COMPONENTS json)
find_package(ICU REQUIRED COMPONENTS uc data)

pegvm_add_library(compiler)
target_link_libraries(pegvm_compiler PUBLIC pegvm_vm PRIVATE Boost::json ICU::uc ICU::data)
