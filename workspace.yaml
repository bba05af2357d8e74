load_from:
  - python_module:
      module_name: concat_assets.definitions
      location_name: concat
