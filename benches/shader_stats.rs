//! What AMD's shader compiler makes of each f32 kernel of each variant. It needs Mesa's RADV driver,
//! but no GPU. An argument keeps the variants whose names end with it.
//!
//! Fails if a kernel spills, uses scratch memory or is over its budget of vector registers.

// Vulkan is called directly, because wgpu does not give a pipeline's statistics.
#![allow(unsafe_code)]

use std::collections::HashMap;
use std::error::Error;
use std::ffi::CString;
use std::process::Command;

use ash::khr::pipeline_executable_properties as properties;
use ash::vk;
use naga::back::spv;
use naga::proc::{BoundsCheckPolicies, BoundsCheckPolicy};
use naga::valid::{Capabilities, ValidationFlags, Validator};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// RADV compiles for the chip that this variable names, and reads it once in a process.
const CHIP_VARIABLE: &str = "RADV_FORCE_FAMILY";
/// A discrete chip (Radeon RX 6800) and an integrated one (Radeon 680M).
const CHIPS: [&str; 2] = ["navi21", "rembrandt"];
const AMD: u32 = 0x1002;
/// Vector registers for the lean kernel, and for any other.
const LEAN_BUDGET: u64 = 80;
const BUDGET: u64 = 128;
/// Those of `shaders/kernels/bindings.wgsl`.
const BINDINGS: u32 = 18;
const COLUMNS: [&str; 8] = [
    "VGPRs",
    "SGPRs",
    "Spilled VGPRs",
    "Spilled SGPRs",
    "Scratch size",
    "LDS size",
    "Subgroups per SIMD",
    "Instructions",
];

fn main() -> Result<()> {
    if let Ok(chip) = std::env::var(CHIP_VARIABLE) {
        return report(&chip);
    }
    println!(
        "| Chip | Variant | Kernel | {} |\n{}|",
        COLUMNS.join(" | "),
        "| --- ".repeat(COLUMNS.len() + 3)
    );
    let mut failed = vec![];
    for chip in CHIPS {
        let mut child = Command::new(std::env::current_exe()?);
        if !child.args(std::env::args().skip(1)).env(CHIP_VARIABLE, chip).status()?.success() {
            failed.push(chip);
        }
    }
    if failed.is_empty() { Ok(()) } else { Err(format!("{} failed", failed.join(" and ")).into()) }
}

fn report(chip: &str) -> Result<()> {
    let ending = std::env::args().skip(1).find(|argument| !argument.starts_with('-'));
    let compiler = Compiler::open()?;
    let mut is_within_budget = true;
    for (name, case) in grp4::internal::variants()? {
        if name.ends_with(ending.as_deref().unwrap_or("")) {
            let source = grp4::internal::shader_source(&case, grp4::Precision::F32)?;
            is_within_budget &= report_variant(&compiler, &format!("{chip} | {name}"), &source)?;
        }
    }
    if is_within_budget { Ok(()) } else { Err("a kernel is over its budget".into()) }
}

/// Prints a row for each kernel, and returns whether all are within their budgets.
fn report_variant(compiler: &Compiler, label: &str, source: &str) -> Result<bool> {
    let module = naga::front::wgsl::parse_str(source)?;
    let info = Validator::new(ValidationFlags::all(), Capabilities::empty()).validate(&module)?;
    // As wgpu translates them.
    let options = spv::Options {
        lang_version: (1, 3),
        bounds_check_policies: BoundsCheckPolicies {
            index: BoundsCheckPolicy::Restrict,
            ..Default::default()
        },
        zero_initialize_workgroup_memory: spv::ZeroInitializeWorkgroupMemoryMode::None,
        ..Default::default()
    };
    let mut is_within_budget = true;
    for entry in &module.entry_points {
        let pipeline =
            spv::PipelineOptions { shader_stage: entry.stage, entry_point: entry.name.clone() };
        let figures = compiler
            .statistics(&spv::write_vec(&module, &info, &options, Some(&pipeline))?, &entry.name)?;
        let row = COLUMNS.map(|column| figures[column]);
        println!("| {label} | `{}` | {} |", entry.name, row.map(|n| n.to_string()).join(" | "));
        let budget = if entry.name == "smooth_tiles" { LEAN_BUDGET } else { BUDGET };
        let waste = ["Spilled VGPRs", "Spilled SGPRs", "Scratch size"].map(|name| figures[name]);
        is_within_budget &= figures["VGPRs"] <= budget && waste == [0; 3];
    }
    Ok(is_within_budget)
}

/// Its Vulkan objects live until the process ends.
struct Compiler {
    _library: ash::Entry,
    device: ash::Device,
    properties: properties::Device,
    layout: vk::PipelineLayout,
}

impl Compiler {
    fn open() -> Result<Self> {
        let application = vk::ApplicationInfo::default().api_version(vk::API_VERSION_1_2);
        let mut feature = vk::PhysicalDevicePipelineExecutablePropertiesFeaturesKHR::default()
            .pipeline_executable_info(true);
        let queues = [vk::DeviceQueueCreateInfo::default().queue_priorities(&[1.0])];
        let extensions = [properties::NAME.as_ptr()];
        let request = vk::DeviceCreateInfo::default()
            .queue_create_infos(&queues)
            .enabled_extension_names(&extensions)
            .push_next(&mut feature);
        let binding = |n| {
            let kind = if n == 0 {
                vk::DescriptorType::UNIFORM_BUFFER
            } else {
                vk::DescriptorType::STORAGE_BUFFER
            };
            vk::DescriptorSetLayoutBinding::default()
                .binding(n)
                .descriptor_type(kind)
                .descriptor_count(1)
                .stage_flags(vk::ShaderStageFlags::COMPUTE)
        };
        let bindings: Vec<_> = (0..BINDINGS).map(binding).collect();
        // SAFETY: every handle comes from the call before it, and none is destroyed.
        unsafe {
            let library = ash::Entry::load()?;
            let instance = library.create_instance(
                &vk::InstanceCreateInfo::default().application_info(&application),
                None,
            )?;
            let mut chips = instance.enumerate_physical_devices()?.into_iter();
            let chip =
                chips.find(|&chip| instance.get_physical_device_properties(chip).vendor_id == AMD);
            let device = instance.create_device(
                chip.ok_or("RADV is missing: install mesa-vulkan-drivers")?,
                &request,
                None,
            )?;
            let set = device.create_descriptor_set_layout(
                &vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings),
                None,
            )?;
            let layout = device.create_pipeline_layout(
                &vk::PipelineLayoutCreateInfo::default().set_layouts(&[set]),
                None,
            )?;
            Ok(Self {
                _library: library,
                properties: properties::Device::new(&instance, &device),
                device,
                layout,
            })
        }
    }

    fn statistics(&self, code: &[u32], entry: &str) -> Result<HashMap<String, u64>> {
        let entry = CString::new(entry)?;
        // SAFETY: naga has validated the code, and RADV's statistics are all integers.
        unsafe {
            let module = self
                .device
                .create_shader_module(&vk::ShaderModuleCreateInfo::default().code(code), None)?;
            let stage = vk::PipelineShaderStageCreateInfo::default()
                .stage(vk::ShaderStageFlags::COMPUTE)
                .module(module)
                .name(&entry);
            let request = vk::ComputePipelineCreateInfo::default()
                .flags(vk::PipelineCreateFlags::CAPTURE_STATISTICS_KHR)
                .stage(stage)
                .layout(self.layout);
            let pipelines = self
                .device
                .create_compute_pipelines(vk::PipelineCache::null(), &[request], None)
                .map_err(|failure| failure.1)?;
            let executable = vk::PipelineExecutableInfoKHR::default().pipeline(pipelines[0]);
            let figures = self.properties.get_pipeline_executable_statistics(&executable)?;
            figures
                .iter()
                .map(|figure| Ok((figure.name_as_c_str()?.to_str()?.into(), figure.value.u64)))
                .collect()
        }
    }
}
