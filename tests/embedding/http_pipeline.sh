#!/usr/bin/env bash
# Runs the example on pipelines of requests: http_pipeline.sh EXAMPLE GRAMMAR
set -euo pipefail

example=("$@")

# expect INPUT OUTPUT, where both have printf's escapes and the output ends with the exit status.
expect() {
    diff <(printf '%b\n' "$2") <("${example[@]}" < <(printf '%b' "$1") && echo 0 || echo $?)
}

get='GET /a HTTP/1.1\r\nHost: shop.example\r\n\r\n'
put='PUT /b HTTP/1.1\r\nContent-Length: 2\r\n\r\nhi'
post='POST /c HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n1\r\nt\r\n2\r\nea\r\n0\r\n\r\n'
expect '' 0
expect "$get$put$post" 'GET /a, body ""\nPUT /b, body "hi"\nPOST /c, body "tea"\n0'
expect "${get}GET /b HTTP/1.1\r\nHost : x\r\n\r\n$get" \
    'GET /a, body ""\nbad request at line 5: expected ":", found " " (offset 60); nothing after this record is read\n1'
