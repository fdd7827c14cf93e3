using System.Collections.Frozen;
using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Planning.Strategies;

internal static class RankingStrategies
{
    private static readonly FrozenDictionary<Strategy, IRankingStrategy> ByName = new IRankingStrategy[]
    {
        new PriorityStrategy(),
        new WeightedStrategy(),
        new CheapestStrategy(),
        new FastestStrategy(),
        new LocalFirstStrategy(),
        new SemanticStrategy(),
        new LearnedStrategy(),
        new BalancedStrategy(),
    }.ToFrozenDictionary(strategy => strategy.Name);

    public static IRankingStrategy Named(Strategy name) => ByName[name];
}
