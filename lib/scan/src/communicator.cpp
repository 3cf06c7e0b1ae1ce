#include "decayscan/scan/communicator.hpp"

#include <mpi.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <climits>
#include <cstdlib>
#include <thread>
#include <utility>

#include "decayscan/error.hpp"
#include "decayscan/scan/signals.hpp"

namespace decayscan::scan {
namespace {

using namespace std::chrono_literals;

constexpr int tag = 0;

enum class Failure : char { none, bad_input, stopped, other };

/// What `function` returns or the message that it throws, followed by a Failure.
Bytes attempt(const std::function<Bytes()>& function) {
  try {
    return function() + static_cast<char>(Failure::none);
  } catch (const std::exception& error) {
    const Failure failure = dynamic_cast<const InputError*>(&error) != nullptr ? Failure::bad_input
                            : dynamic_cast<const Stopped*>(&error) != nullptr  ? Failure::stopped
                                                                               : Failure::other;
    return Bytes(error.what()) + static_cast<char>(failure);
  }
}

/// Returns or throws as the function of an attempt did. `culprit` goes before an error that is not the user's doing.
Bytes replay(Bytes bytes, const std::string& culprit = "") {
  const auto failure = static_cast<Failure>(bytes.back());
  bytes.pop_back();
  if (failure == Failure::none) return bytes;
  if (failure == Failure::bad_input) throw InputError(bytes);
  if (failure == Failure::stopped) throw Stopped(bytes);
  throw std::runtime_error(culprit + bytes);
}

bool started_by_launcher() {
  constexpr std::array names{"OMPI_COMM_WORLD_SIZE", "PMIX_RANK",   "PMI_RANK",
                             "MV2_COMM_WORLD_SIZE",  "PALS_RANKID", "ALPS_APP_PE"};
  return std::ranges::any_of(names, [](const char* name) { return std::getenv(name) != nullptr; });
}

int count_of(std::size_t bytes) {
  if (bytes > INT_MAX) throw std::runtime_error("a message between ranks is larger than 2 GiB");
  return static_cast<int>(bytes);
}

void sleep_until(const std::function<bool()>& ready) {
  for (auto pause = 50us; !ready(); pause = std::min(pause * 5 / 4, 5000us)) std::this_thread::sleep_for(pause);
}

/// Before a collective call, so that nobody spins in it for long.
void wait_for_all() {
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ibarrier(MPI_COMM_WORLD, &request);
  sleep_until([&] {
    int done = 0;
    MPI_Test(&request, &done, MPI_STATUS_IGNORE);
    return done != 0;
  });
}

std::optional<Communicator::Message> try_receive(int from) {
  int arrived = 0;
  MPI_Status status;
  // The first call may only drive the transport, and leave what it brings in to the second.
  for (int call = 0; call < 2 && arrived == 0; ++call) MPI_Iprobe(from, tag, MPI_COMM_WORLD, &arrived, &status);
  if (arrived == 0) return std::nullopt;
  int count = 0;
  MPI_Get_count(&status, MPI_BYTE, &count);
  Communicator::Message message{status.MPI_SOURCE, Bytes(count, 0)};
  MPI_Recv(message.bytes.data(), count, MPI_BYTE, message.from, tag, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
  return message;
}

}  // namespace

Communicator::Communicator() : has_launcher_(started_by_launcher()) {
  if (!has_launcher_) return;
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
  MPI_Comm_size(MPI_COMM_WORLD, &size_);
}

Communicator::~Communicator() {
  if (!has_launcher_) return;
  wait_for_all();
  MPI_Finalize();
}

void Communicator::send(int to, const Bytes& bytes) const {
  MPI_Send(bytes.data(), count_of(bytes.size()), MPI_BYTE, to, tag, MPI_COMM_WORLD);
}

std::optional<Communicator::Message> Communicator::poll() const {
  return size_ == 1 ? std::nullopt : try_receive(MPI_ANY_SOURCE);
}

Bytes Communicator::receive(int from) const {
  std::optional<Message> message;
  sleep_until([&] { return (message = try_receive(from)).has_value(); });
  return std::move(message->bytes);
}

std::vector<Bytes> Communicator::gather(const Bytes& bytes) const {
  if (size_ == 1) return {bytes};
  wait_for_all();
  const int count = count_of(bytes.size());
  std::vector<int> counts(is_root() ? size_ : 0), starts;
  MPI_Gather(&count, 1, MPI_INT, counts.data(), 1, MPI_INT, 0, MPI_COMM_WORLD);
  std::size_t total = 0;
  for (const int one : counts) starts.push_back(count_of(std::exchange(total, total + one)));
  Bytes joined(total, 0);
  MPI_Gatherv(bytes.data(), count, MPI_BYTE, joined.data(), counts.data(), starts.data(), MPI_BYTE, 0, MPI_COMM_WORLD);
  std::vector<Bytes> all(counts.size());
  for (std::size_t i = 0; i < all.size(); ++i) all[i] = joined.substr(starts[i], counts[i]);
  return all;
}

std::vector<Bytes> Communicator::gather_on_node(const Bytes& bytes) const {
  if (size_ == 1) return {bytes};
  wait_for_all();
  MPI_Comm node = MPI_COMM_NULL;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, rank_, MPI_INFO_NULL, &node);
  int members = 0;
  MPI_Comm_size(node, &members);
  const int count = count_of(bytes.size());
  Bytes joined(bytes.size() * members, 0);
  MPI_Allgather(bytes.data(), count, MPI_BYTE, joined.data(), count, MPI_BYTE, node);
  MPI_Comm_free(&node);
  std::vector<Bytes> all(members);
  for (int i = 0; i < members; ++i) all[i] = joined.substr(bytes.size() * i, bytes.size());
  return all;
}

void Communicator::broadcast(Bytes& bytes) const {
  wait_for_all();
  int count = count_of(bytes.size());
  MPI_Bcast(&count, 1, MPI_INT, 0, MPI_COMM_WORLD);
  bytes.resize(count);
  MPI_Bcast(bytes.data(), count, MPI_BYTE, 0, MPI_COMM_WORLD);
}

Bytes Communicator::share(const std::function<Bytes()>& function) {
  if (size_ == 1) return function();
  Bytes bytes = is_root() ? attempt(function) : "";
  broadcast(bytes);
  if (static_cast<Failure>(bytes.back()) != Failure::none) failed_together_ = true;
  return replay(std::move(bytes));
}

Bytes Communicator::consult(const std::function<Bytes()>& ask,
                            const std::function<Bytes(const std::vector<Bytes>&)>& answer) {
  if (size_ == 1) return answer({ask()});
  std::vector<Bytes> all = gather(attempt(ask));
  return share([&] {
    for (int rank = 0; rank < size_; ++rank) {
      all[rank] = replay(std::move(all[rank]), "rank " + std::to_string(rank) + ": ");
    }
    return answer(all);
  });
}

void Communicator::on_each(const std::function<void()>& function) {
  consult([&] { return function(), Bytes(); }, [](const std::vector<Bytes>&) { return Bytes(); });
}

void Communicator::abort(int exit_code) const {
  if (has_launcher_) MPI_Abort(MPI_COMM_WORLD, exit_code);
  std::_Exit(exit_code);
}

}  // namespace decayscan::scan
