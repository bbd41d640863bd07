from service.store.series.holdings import Holding, holdings  # noqa: F401
