repo:
  namespace: decayscan
  api: v2.0
