// The ranks of a job. This is the only interface to MPI.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "decayscan/scan/bytes.hpp"

namespace decayscan::scan {

/// Only the thread that made it may use it. Where MPI would spin, a waiting rank sleeps, which leaves its core to the
/// threads that compute.
class Communicator {
 public:
  /// Starts MPI if a launcher such as mpirun or srun started the process. Otherwise there is one rank, and no MPI.
  Communicator();
  Communicator(const Communicator&) = delete;
  Communicator& operator=(const Communicator&) = delete;
  ~Communicator();

  [[nodiscard]] int rank() const { return rank_; }
  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] bool is_root() const { return rank_ == 0; }
  [[nodiscard]] bool has_launcher() const { return has_launcher_; }

  struct Message {
    int from = 0;
    Bytes bytes;
  };
  void send(int to, const Bytes& bytes) const;
  /// A message that has arrived from any rank.
  [[nodiscard]] std::optional<Message> poll() const;
  [[nodiscard]] Bytes receive(int from) const;

  // All ranks call the following together.

  /// Every rank's bytes at the root; nothing elsewhere.
  [[nodiscard]] std::vector<Bytes> gather(const Bytes& bytes) const;
  /// The bytes of the ranks that share this node. All give the same number of bytes.
  [[nodiscard]] std::vector<Bytes> gather_on_node(const Bytes& bytes) const;

  /// Runs `function` at the root and gives every rank its result. If it throws, every rank throws.
  template <class Function>
  auto from_root(const Function& function) {
    using Result = decltype(function());
    if constexpr (std::is_void_v<Result>) {
      share([&] { return function(), Bytes(); });
    } else {
      return unpack<Result>(share([&] { return pack(function()); }));
    }
  }

  /// Runs `ask` on every rank, then `answer` at the root with what they have returned, and gives every rank the answer.
  /// If one of them throws, every rank throws.
  Bytes consult(const std::function<Bytes()>& ask, const std::function<Bytes(const std::vector<Bytes>&)>& answer);
  /// Returns once every rank has run `function`. If one throws, every rank throws.
  void on_each(const std::function<void()>& function);

  /// Whether every rank has thrown the same error, so that they can end in order and need no abort.
  [[nodiscard]] bool failed_together() const { return failed_together_ || size_ == 1; }
  /// Ends all ranks.
  [[noreturn]] void abort(int exit_code) const;

 private:
  Bytes share(const std::function<Bytes()>& function);
  void broadcast(Bytes& bytes) const;

  bool has_launcher_ = false;
  bool failed_together_ = false;
  int rank_ = 0;
  int size_ = 1;
};

}  // namespace decayscan::scan
