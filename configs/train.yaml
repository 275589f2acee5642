# Every key and its default is in the schema: `xparse train --cfg job` prints them.
defaults:
  - schema
  - _self_
  - encoder: null
  - projection: soft
  - optimizer: adamw
  - schedule: linear
  - trainer: default
  - logger: csv
  - search: null
  - experiment: null
  - override hydra/job_logging: none
  - override hydra/hydra_logging: none

output_dir: outputs/${now:%Y-%m-%d_%H-%M-%S}

hydra:
  run:
    dir: ${output_dir}
  sweep:
    dir: ${output_dir}
    subdir: ${hydra.job.num}
  # The run writes config.yaml itself, once it knows that the folder is its own.
  output_subdir: null
  callbacks:
    sweep_folder:
      _target_: xparse.cli.train.SweepFolder
  help:
    template: |
      usage: xparse train [-m | --plan] KEY=VALUE...

      Train a parser, and export it to output_dir/model. For example:

        xparse train data.target=text.tsv data.sources=translations/ data.treebanks=ud:pud output_dir=run

      regime is both, projection, delex, supervised or base. -m sweeps over comma-separated values.
      --plan lists the run's steps and their likely costs, and runs none.

      Groups, chosen as in encoder=transformer:

      $APP_CONFIG_GROUPS
      Keys, set as in optim.lr=0.002:

      $CONFIG
