# shellcheck shell=bash
# A Slurm cluster of two nodes on loopback. Its configuration, key, state and logs are all in one folder.

# wait_until DESCRIPTION COMMAND...
wait_until() {
  local deadline=$((SECONDS + 600))
  until "${@:2}"; do
    ((SECONDS < deadline)) || fail "gave up waiting until $1"
    sleep 0.5
  done
}

# Debian's packages give a daemon its plain name only when they are installed.
daemon_path() {
  command -v "$1" || command -v "$1-wlm"
}

# Each node claims the CPUs and memory of one task, whatever this machine has. Nothing uses cgroups.
write_slurm_conf() {
  cat <<END
ClusterName=rastr
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=16817
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=$1/munge.socket,cred_expire=10
StateSaveLocation=$1/state
SlurmctldPidFile=$1/slurmctld.pid
SlurmdPidFile=$1/%n.pid
SlurmdSpoolDir=$1/%n
SlurmdParameters=config_overrides
JobCompType=jobcomp/filetxt
JobCompLoc=$1/completed.log
MailProg=/bin/true
MpiDefault=none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0,sched_min_interval=0,sched_interval=2
NodeName=node1 NodeHostname=localhost NodeAddr=127.0.0.1 Port=16818 CPUs=8 RealMemory=8192
NodeName=node2 NodeHostname=localhost NodeAddr=127.0.0.1 Port=16819 CPUs=8 RealMemory=8192
PartitionName=main Nodes=node1,node2 Default=YES
END
}

nodes_are_idle() {
  [ "$(jobs -r | wc -l)" = 4 ] || fail "a daemon has ended"
  [ "$(sinfo --noheader --format='%D %t')" = "2 idle" ]
}

# start_cluster FOLDER
start_cluster() {
  local node
  mkdir -p "$1"/{state,node1,node2}
  mungekey --create --keyfile="$1/munge.key"
  munged --foreground --key-file="$1/munge.key" --socket="$1/munge.socket" --pid-file="$1/munged.pid" \
    --seed-file="$1/munge.seed" &>"$1/munged.log" &
  wait_until "munge listens" test -S "$1/munge.socket"
  export SLURM_CONF=$1/slurm.conf
  write_slurm_conf "$1" >"$SLURM_CONF"
  "$(daemon_path slurmctld)" -D &>"$1/slurmctld.log" &
  for node in node1 node2; do
    "$(daemon_path slurmd)" -D -N $node -d "$(daemon_path slurmstepd)" &>"$1/$node.log" &
  done
  wait_until "both nodes are idle" nodes_are_idle
}

stop_cluster() {
  # shellcheck disable=SC2046 # one word for each process
  kill $(jobs -p)
  wait
}
