#include "sim/debug/gdb_server.h"

#include "sim/debug/gdb_session.h"
#include "sim/kernel/error.h"
#include "sim/runner/live_simulation.h"

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <atomic>
#include <cstring>
#include <thread>

namespace tonebench::debug {
namespace {

using State = gdb::Session::State;

constexpr int kIdleMilliseconds = 20;
/// How soon GDB hears of a breakpoint in a live run.
constexpr int kLiveMilliseconds = 3;
/// A client that takes nothing for so long is dropped.
constexpr timeval kSendPatience{5, 0};

class SocketHandle {
public:
    explicit SocketHandle(int descriptor = -1) : descriptor_(descriptor) {}
    SocketHandle(const SocketHandle&) = delete;
    SocketHandle& operator=(const SocketHandle&) = delete;
    ~SocketHandle() { reset(); }

    int get() const { return descriptor_; }
    void reset(int descriptor = -1) {
        if (descriptor_ >= 0)
            close(descriptor_);
        descriptor_ = descriptor;
    }
    template <typename Value>
    void set(int level, int option, const Value& value) const {
        setsockopt(descriptor_, level, option, &value, sizeof value);
    }

private:
    int descriptor_;
};

} // namespace

class GdbServer::Parts {
public:
    /// Calls an action with the simulation, which stands still meanwhile. If the flag is set it
    /// also stays so afterwards.
    using Access = std::function<void(bool, const std::function<void(Simulation&)>&)>;

    explicit Parts(uint16_t wanted)
        : listener_(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0)) {
        sockaddr_in address{};
        address.sin_family = AF_INET;
        address.sin_port = htons(wanted);
        address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
        auto* generic = reinterpret_cast<sockaddr*>(&address);
        socklen_t size = sizeof address;
        listener_.set(SOL_SOCKET, SO_REUSEADDR, 1);
        if (bind(listener_.get(), generic, size) != 0 || listen(listener_.get(), 1) != 0 ||
            getsockname(listener_.get(), generic, &size) != 0) {
            if (errno == EADDRINUSE)
                throw InputError("port {} is in use, perhaps by an earlier run; end that, or give "
                                 "--gdb another port",
                                 wanted);
            throw InputError("cannot listen on port {} ({}); give --gdb a port from 1024 up",
                             wanted, std::strerror(errno));
        }
        port = ntohs(address.sin_port);
    }

    bool connected() const { return client_.get() >= 0; }
    bool searching() const { return session && session->state() == State::Searching; }
    bool wantsRun() const { return session ? session->state() == State::Running : released; }

    /// Waits for the client for a time at most, and deals with what has come. Says whether the
    /// simulation was told to stand still.
    bool serve(int milliseconds, const Access& access) {
        std::array<pollfd, 2> watched{{{client_.get(), POLLIN, 0}, {listener_.get(), POLLIN, 0}}};
        ::poll(watched.data(), watched.size(), searching() ? 0 : milliseconds);
        std::array<char, gdb::kMostPacketBytes> buffer;
        const ssize_t count = watched[0].revents != 0
                                  ? recv(client_.get(), buffer.data(), buffer.size(), MSG_DONTWAIT)
                                  : 0;
        bool lost = watched[0].revents != 0 &&
                    (count == 0 || (count < 0 && errno != EAGAIN && errno != EINTR));
        const bool arrived = watched[0].revents == 0 && watched[1].revents != 0 && accept();
        const bool halts = arrived || count > 0;
        // A script that only tries whether the port is open does not start the machine.
        released = released || count > 0;
        if (!halts && !(session && session->state() != State::Halted) && !lost)
            return false;

        std::string reply;
        access(halts, [&](Simulation& simulation) {
            if (arrived)
                session.emplace(Debugger::of(simulation));
            reply =
                session->receive({buffer.data(), static_cast<size_t>(std::max<ssize_t>(count, 0))});
            reply += session->poll();
        });
        lost = !send(reply) || lost;
        if (lost || session->state() >= State::Detached) {
            killed = session->state() == State::Killed;
            access(true, [this](Simulation&) { session->leave(); });
            drop();
            return true;
        }
        return halts;
    }

    void drop() {
        session.reset();
        client_.reset();
    }

    bool send(std::string_view bytes) const {
        while (!bytes.empty()) {
            const ssize_t sent = ::send(client_.get(), bytes.data(), bytes.size(), MSG_NOSIGNAL);
            if (sent < 0 && errno != EINTR)
                return false;
            bytes.remove_prefix(std::max<ssize_t>(sent, 0));
        }
        return true;
    }

    void serveLive(LiveSimulation& live) {
        const Access access = [&live](bool halts, const std::function<void(Simulation&)>& action) {
            if (halts)
                live.pause();
            live.ask(action);
        };
        if (session) {
            std::string news;
            access(true, [&](Simulation& simulation) {
                session->adopt(Debugger::of(simulation));
                news = session->poll();
            });
            send(news);
        }
        for (bool halted = true; !leaving;) {
            if (halted && wantsRun())
                live.run();
            halted = serve(session && wantsRun() ? kLiveMilliseconds : kIdleMilliseconds, access);
        }
    }

    uint16_t port = 0;
    std::optional<gdb::Session> session;
    bool released = false; ///< The first GDB has come.
    bool killed = false;
    std::thread thread;
    std::atomic<bool> leaving = false;

private:
    /// A second client is turned away.
    bool accept() {
        const int descriptor = accept4(listener_.get(), nullptr, nullptr, SOCK_CLOEXEC);
        if (connected() || descriptor < 0) {
            const SocketHandle refused(descriptor);
            return false;
        }
        client_.reset(descriptor);
        client_.set(IPPROTO_TCP, TCP_NODELAY, 1);
        client_.set(SOL_SOCKET, SO_SNDTIMEO, kSendPatience);
        return true;
    }

    SocketHandle listener_;
    SocketHandle client_;
};

GdbServer::GdbServer(uint16_t port) : parts_(std::make_unique<Parts>(port)) {}

GdbServer::~GdbServer() {
    follow(nullptr);
}

uint16_t GdbServer::port() const {
    return parts_->port;
}

void GdbServer::run(Simulation& simulation, uint64_t slice, const std::function<bool()>& between) {
    Parts& parts = *parts_;
    const Parts::Access access = [&simulation](bool, const auto& action) { action(simulation); };
    while (!parts.killed && (parts.connected() || !simulation.stopped()) && between()) {
        if (parts.wantsRun())
            simulation.runUntil((simulation.now() / slice + 1) * slice);
        parts.serve(parts.wantsRun() ? 0 : kIdleMilliseconds, access);
    }
    if (parts.session)
        parts.session->leave();
    parts.drop();
}

void GdbServer::follow(LiveSimulation* live) {
    Parts& parts = *parts_;
    parts.leaving = true;
    if (parts.thread.joinable())
        parts.thread.join();
    parts.leaving = false;
    if (live == nullptr)
        return;
    parts.thread = std::thread([&parts, live] {
        while (!parts.leaving) {
            try {
                parts.serveLive(*live);
            } catch (const std::exception&) {
                // It costs the connection, but not the window.
                if (parts.session)
                    live->ask([&parts](Simulation&) { parts.session->leave(); });
                parts.drop();
            }
        }
    });
}

} // namespace tonebench::debug
