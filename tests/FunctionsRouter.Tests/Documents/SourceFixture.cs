namespace FunctionsRouter.Tests.Documents;

/// <summary>A router that was started with a file which names the directory `docs`. A secret lies beside that directory.</summary>
public sealed class SourceFixture : IAsyncLifetime
{
    public const string Sources = "'document_sources': {'docs': {'kind': 'directory', 'path': './docs'}}";
    public const string StoreSecret = "fake-store-secret-0123456789";

    internal TempFolder Folder { get; } = new();

    internal Instance Router { get; private set; } = null!;

    public async ValueTask InitializeAsync()
    {
        Directory.CreateDirectory(Folder["docs"]);
        Folder.Write("secret.txt", "outside the directory");
        var config =
            $"{{'providers': {{'s': {{'kind': 'simulated'}}}}, 'models': [{{'id': 'a', 'provider': 's', 'model': 'a'}}], {Sources}}}";
        Router = await Instance.StartAsync(
            TestStorage.NewAccount(),
            (Core.Configuration.SettingNames.ConfigFile, Folder.Write("router.json", TestJson.Quoted(config))),
            ("S3RVER_ACCESS_KEY_ID", "S3RVER"),
            ("S3RVER_SECRET_ACCESS_KEY", "S3RVER"),
            ("AWS_ACCESS_KEY_ID", "FAKEKEYID"),
            ("AWS_SECRET_ACCESS_KEY", StoreSecret)
        );
        (await Router.Admin.GetAsync("/v1/admin/config")).Expect(200);
    }

    public async ValueTask DisposeAsync()
    {
        await Router.DisposeAsync();
        Folder.Dispose();
    }
}
