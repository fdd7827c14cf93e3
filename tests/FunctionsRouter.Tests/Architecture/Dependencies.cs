using ArchUnitNET.Domain;
using ArchUnitNET.Domain.Extensions;
using ArchUnitNET.Loader;
using FunctionsRouter.Cli.Hosting;
using FunctionsRouter.Core;
using FunctionsRouter.Functions;

namespace FunctionsRouter.Tests.Architecture;

/// <summary>Which of the product's types use which, as compiled.</summary>
internal static class Dependencies
{
    private static readonly ArchUnitNET.Domain.Architecture Product = new ArchLoader()
        .LoadAssemblies(typeof(CoreServices).Assembly, typeof(RouterServices).Assembly, typeof(FunctionHost).Assembly)
        .Build();

    public static IReadOnlyList<(IType User, IType Used)> All { get; } =
    [
        .. Product
            .Types.SelectMany(type =>
                type.Dependencies.Where(dependency => dependency.Target is not GenericParameter)
                    .Select(dependency => (User: type, Used: dependency.Target))
            )
            .Distinct(),
    ];

    /// <summary>The names of the outermost types that call a method of <typeparamref name="T"/>, other than itself.</summary>
    public static IEnumerable<string> CallersOf<T>(string method) =>
        Outermost<T>(
            Product.Types.Where(type =>
                type.GetCalledMethods()
                    .Any(called =>
                        called.DeclaringType.FullName == typeof(T).FullName
                        && called.Name.StartsWith($"{method}(", StringComparison.Ordinal)
                    )
            )
        );

    private static IEnumerable<string> Outermost<T>(IEnumerable<IType> types) =>
        types.Select(type => type.FullName.Split('+')[0].Split('.')[^1]).Except([typeof(T).Name]).Order();
}
