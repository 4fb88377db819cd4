// Reads pipelined HTTP requests from a socket, as an event loop would, and prints each when it is whole.
// The client is at the other end of a socket pair, and sends standard input in small pieces.
#include <pegvm/compile.hpp>
#include <pegvm/push.hpp>

#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <iostream>
#include <system_error>

namespace {

std::size_t checked(ssize_t result, const char* call) {
    if (result < 0)
        throw std::system_error(errno, std::generic_category(), call);
    return static_cast<std::size_t>(result);
}

// A server has one of these for each client, and they share the program.
class Connection {
public:
    Connection(const pegvm::Program& http, int socket)
        : requests_(http, pegvm::Split::each, {.limits = {.max_memory = 16 << 20}}), socket_(socket) {}

    // Call it when the socket can be read. Any status but `needs_more` ends the connection.
    pegvm::Status on_readable() {
        std::array<char, 4096> bytes;
        if (const std::size_t count = checked(recv(socket_, bytes.data(), bytes.size(), 0), "recv"))
            requests_.feed({bytes.data(), count});
        else
            requests_.finish();

        pegvm::ValueResult request;
        while ((request = requests_.parse_value()))
            std::cout << request.value["method"].as_string() << ' ' << request.value["target"].as_string()
                      << ", body \"" << request.value["body"].as_string() << "\"\n";
        // After a bad request, nobody can tell where the next one starts.
        for (const pegvm::Error& error : request.errors)
            std::cout << "bad request at line " << error.line << ": " << error.message << '\n';
        return request.status;
    }

private:
    pegvm::PushParser requests_;
    int socket_;
};

void send_a_piece(int socket) {
    std::array<char, 7> piece;
    if (const std::size_t count = checked(read(STDIN_FILENO, piece.data(), piece.size()), "read"))
        checked(send(socket, piece.data(), count, 0), "send");
    else
        checked(shutdown(socket, SHUT_WR), "shutdown");
}

} // namespace

int main(int count, char** arguments) try {
    if (count != 2)
        throw std::invalid_argument("usage: http_pipeline grammars/http.json <REQUESTS");
    std::array<int, 2> sockets{};
    checked(socketpair(AF_UNIX, SOCK_STREAM, 0, sockets.data()), "socketpair");
    Connection connection(pegvm::compile_file(arguments[1]), sockets[0]);
    pegvm::Status status = pegvm::Status::needs_more;
    while (status == pegvm::Status::needs_more) {
        send_a_piece(sockets[1]);
        status = connection.on_readable();
    }
    return status == pegvm::Status::ended ? 0 : 1;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 2;
}
