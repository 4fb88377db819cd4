#pragma once

#include <pegvm/compile.hpp>
#include <pegvm/encoding.hpp>
#include <pegvm/events.hpp>
#include <pegvm/json.hpp>
#include <pegvm/parser.hpp>
#include <pegvm/push.hpp>
#include <pegvm/records.hpp>
#include <pegvm/tree_output.hpp>
