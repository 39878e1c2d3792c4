//! What the partition that will take a job allows, as `scontrol` tells.

use std::collections::HashMap;

use super::commands::ask;
use super::options::{Options, parse_time};

type Record<'a> = HashMap<&'a str, &'a str>;

/// A partition's limits. One that Slurm does not name is the largest number.
pub struct Partition {
    pub name: String,
    pub seconds: u64,
    /// Whether every job gets whole nodes.
    pub is_exclusive: bool,
    nodes: Vec<Room>,
    memory_per_cpu: u64,
}

/// What a job can have of one node.
struct Room {
    cpus: usize,
    /// The memory, in MiB.
    memory: u64,
}

impl Partition {
    /// Returns the partitions that may take a job with these options. There are none if Slurm does not
    /// answer.
    pub fn all_for(options: &Options) -> Vec<Self> {
        let of_cluster = |cluster: &str| {
            let flag = (!cluster.is_empty()).then(|| format!("--clusters={cluster}"));
            let show = |what: &str| {
                let arguments = flag.as_deref().into_iter().chain(["--all", "--oneliner", "show", what]);
                ask("scontrol", arguments).unwrap_or_default()
            };
            let wanted = options.value("partition").filter(|names| !names.is_empty());
            Self::read(&show("partition"), &show("node"), wanted)
        };
        options.value("clusters").unwrap_or("").split(',').flat_map(of_cluster).collect()
    }

    fn read(partitions: &str, nodes: &str, wanted: Option<&str>) -> Vec<Self> {
        let nodes: Vec<Record> = nodes.lines().map(record).collect();
        let partition = |own: Record| {
            let name = *own.get("PartitionName")?;
            let is_wanted = wanted.map_or(own.get("Default") == Some(&"YES"), |names| is_among(name, names));
            is_wanted.then(|| Self {
                name: name.to_owned(),
                seconds: own.get("MaxTime").and_then(|time| parse_time(time)).unwrap_or(u64::MAX),
                is_exclusive: is_exclusive(&own),
                nodes: working(&nodes, name).into_iter().map(|node| room(node, &own)).collect(),
                memory_per_cpu: limit(&own, "MaxMemPerCPU"),
            })
        };
        partitions.lines().map(record).filter_map(partition).collect()
    }

    pub fn most_cpus(&self) -> Option<usize> {
        self.nodes.iter().map(|node| node.cpus).max()
    }

    /// Returns the most MiB that a task with this many CPUs can get. To meet `MaxMemPerCPU`, Slurm gives a
    /// task more of its node's CPUs.
    pub fn most_memory(&self, cpus: usize) -> Option<u64> {
        let cpus = cpus.min(self.most_cpus()?);
        let of_node = |node: &Room| node.memory.min(self.memory_per_cpu.saturating_mul(node.cpus as u64));
        self.nodes.iter().filter(|node| node.cpus >= cpus).map(of_node).max()
    }
}

/// Parses a line of `KEY=VALUE` words. Free text comes last, so the first value of a key counts.
fn record(line: &str) -> Record<'_> {
    line.split_whitespace().rev().filter_map(|word| word.split_once('=')).collect()
}

/// Whether a partition gives each job whole nodes. Slurm 26.05 has its own key for that. `Exclusive=USER`
/// still shares a node among one user's jobs.
fn is_exclusive(partition: &Record) -> bool {
    partition.get("OverSubscribe") == Some(&"EXCLUSIVE")
        || matches!(partition.get("Exclusive"), Some(&"NODE" | &"TOPO"))
}

fn is_among(name: &str, list: &str) -> bool {
    list.split(',').any(|item| item == name)
}

fn limit(record: &Record, key: &str) -> u64 {
    record.get(key).and_then(|text| text.parse().ok()).filter(|&limit| limit > 0).unwrap_or(u64::MAX)
}

/// The nodes of a partition that are in service, or all of them if none is.
fn working<'a>(nodes: &'a [Record<'a>], partition: &str) -> Vec<&'a Record<'a>> {
    let own =
        nodes.iter().filter(|node| node.get("Partitions").is_some_and(|names| is_among(partition, names)));
    let is_out = |node: &&Record| {
        node.get("State").is_some_and(|state| state.starts_with("DOWN") || state.contains("DRAIN"))
    };
    let (out, working): (Vec<_>, Vec<_>) = own.partition(is_out);
    if working.is_empty() { out } else { working }
}

fn room(node: &Record, partition: &Record) -> Room {
    let cpus = limit(node, "CPUTot").min(limit(node, "CPUEfctv")).min(limit(partition, "MaxCPUsPerNode"));
    let reserved = node.get("MemSpecLimit").and_then(|text| text.parse().ok()).unwrap_or(0);
    let unreserved = limit(node, "RealMemory").saturating_sub(reserved);
    Room { cpus: cpus as usize, memory: unreserved.min(limit(partition, "MaxMemPerNode")) }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn partition(keys: &str) -> Partition {
        let node = "NodeName=a CPUTot=8 RealMemory=4000 Partitions=p";
        Partition::read(&format!("PartitionName=p Default=YES {keys}"), node, None).remove(0)
    }

    #[test]
    fn whole_nodes_are_recognised_in_the_words_of_each_version() {
        let keys =
            ["OverSubscribe=EXCLUSIVE", "OverSubscribe=NO Exclusive=NODE", "Exclusive=USER", "Exclusive=NO"];
        assert_eq!(keys.map(|keys| partition(keys).is_exclusive), [true, true, false, false]);
    }

    #[test]
    fn a_limit_on_memory_for_each_cpu_counts_all_cpus_of_a_node() {
        let keys = ["MaxMemPerCPU=100", "MaxMemPerCPU=1000", "MaxMemPerNode=500"];
        assert_eq!(keys.map(|keys| partition(keys).most_memory(1)), [800, 4000, 500].map(Some));
    }
}
